//! What release 682028a offers beyond the files of the folder above.

#![expect(
    clippy::type_complexity,
    reason = "each signature is written out as it was released"
)]

mod hw_model_api;
mod polar_core_api;
mod rtl_check_api;
mod sim_api;

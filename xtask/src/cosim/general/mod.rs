//! The general reference decoder judges every knob of the model, in random combinations.

mod case;
mod describe;
mod judge;

pub use case::Case;
pub use judge::run;

//! A function that `rtl-check` has released, and that the readers do not need.

/// Does nothing, since no reader of dumps panics on a damaged file.
pub fn quiet_guarded_panics() {}

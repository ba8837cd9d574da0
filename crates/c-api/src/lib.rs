//! `libpolarsim`. cbindgen writes `include/polarsim.h` from the comments here.
//!
//! # Safety
//!
//! A pointer is null, or leads to a string that ends with a zero, or to as many items as its count says.

pub mod as_text;
pub mod design;
mod handles;
mod llrs;
mod pointers;
mod sampled;
pub mod scoreboard;
pub mod status;

pub use llrs::{POLARSIM_QUANTISED, POLARSIM_REAL, POLARSIM_RECEIVED};

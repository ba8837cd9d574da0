//! Explains a timing mismatch, and names the config fields that would describe the RTL.

mod around_decode;
mod guesses;
mod lists;
mod mismatch;
mod patterns;

pub(crate) use around_decode::frame_hints;
pub(crate) use mismatch::Diagnosis;

//! Explains a timing mismatch, and names the config fields that would describe the RTL.

mod across_frames;
mod around_decode;
mod guesses;
mod lists;
mod mismatch;
mod patterns;
mod trial;

pub(crate) use across_frames::AcrossFrames;
pub(crate) use around_decode::frame_hints;
pub(crate) use mismatch::Diagnosis;
pub(crate) use trial::Hint;

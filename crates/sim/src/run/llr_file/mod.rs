//! Frames of channel LLRs from a file.

mod file;
mod memory;
mod misreading;
mod options;
mod quantise;
mod read;
mod shape;

pub use file::LlrFile;
pub use memory::Llrs;
pub(crate) use memory::{Meaning, refuse_nan};
pub use options::{LlrOptions, LlrScale};
pub(crate) use quantise::note_on_saturation;

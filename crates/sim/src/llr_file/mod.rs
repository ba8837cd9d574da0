//! Frames of channel LLRs from a file.

mod file;
mod misreading;
mod options;
mod quantise;
mod read;
mod shape;

pub use file::LlrFile;
pub use options::{LlrOptions, LlrScale};

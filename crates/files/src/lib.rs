//! Users' files, without any polar code in them. Every text input goes through one reader, every
//! output is written atomically, and every error names its place.
//!
//! This crate serves polarsim's other crates. Programs should use what `sim` offers.

mod error;
mod excerpt;
pub mod npy;
mod output;
pub mod ron;
pub mod rows;
mod stop;
pub mod text;
pub mod words;

pub use error::{Error, Result, did_you_mean, quoted};
pub use output::{Output, write_file};
pub use stop::Stop;

/// The extension of a file's name, in lower case.
pub fn extension(path: &std::path::Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

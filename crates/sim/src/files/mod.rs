//! LLRs and frozen sets in users' files.

mod frozen;
mod llrs;
mod word_format;

use std::path::Path;

pub use files::words::Packing;
pub use files::{extension, text::open_text};
pub(crate) use frozen::SetFile;
pub use frozen::{SetContent, export_set};
pub use llrs::{LlrFile, LlrOptions, LlrScale};
pub use word_format::WordFormat;

/// Writes a whole file atomically.
pub fn write_file(path: &Path, text: &str) -> crate::Result<()> {
    Ok(files::write_file(path, text)?)
}

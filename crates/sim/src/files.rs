//! LLRs, frozen sets and pictures in users' files.

use std::path::Path;

pub use files::extension;
pub use files::text::open_text;
pub use files::words::Packing;

pub use crate::io::{SetContent, WordFormat, check_picture_name, export_set, write_picture};
pub use crate::run::{LlrFile, LlrOptions, LlrScale};

/// Writes a whole file atomically.
pub fn write_file(path: &Path, text: &str) -> crate::Result<()> {
    Ok(files::write_file(path, text)?)
}

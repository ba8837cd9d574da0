//! LLRs, frozen sets and pictures in users' files.

use std::path::Path;

pub use crate::io::WordFormat;
pub use crate::io::{SetContent, export_set};
pub use crate::io::{check_picture_name, write_picture};
pub use crate::run::{LlrFile, LlrOptions, LlrScale};
pub use files::words::Packing;
pub use files::{extension, text::open_text};

/// Writes a whole file atomically.
pub fn write_file(path: &Path, text: &str) -> crate::Result<()> {
    Ok(files::write_file(path, text)?)
}

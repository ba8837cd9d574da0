//! LLRs, frozen sets and pictures in users' files.

use std::path::Path;

pub use crate::frozen_set::{SetContent, export_set};
pub use crate::llr_file::{LlrFile, LlrOptions, LlrScale};
pub use crate::picture::{check_picture_name, write_picture};
pub use crate::word_format::WordFormat;
pub use files::words::Packing;
pub use files::{extension, text::open_text};

/// Writes a whole file atomically.
pub fn write_file(path: &Path, text: &str) -> crate::Result<()> {
    Ok(files::write_file(path, text)?)
}

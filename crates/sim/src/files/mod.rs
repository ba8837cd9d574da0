//! Users' files. Every text input passes through [`read_text`], and every output through [`Output`].

mod frozen;
mod llrs;
mod npy;
mod output;
mod rows;
mod text;
mod words;

pub(crate) use frozen::SetFile;
pub use frozen::{SetContent, export_set};
pub use llrs::{LlrFile, LlrOptions, LlrScale};
pub use output::{Output, write_file};
pub use text::{open_text, read_text};
pub(crate) use words::Layout;
pub use words::{Packing, WordFormat};

use std::path::Path;

/// The extension, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().map_or(String::new(), |extension| extension.to_string_lossy().to_lowercase())
}

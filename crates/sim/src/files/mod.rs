//! Users' files. Every text input passes through one reader, and every output is written atomically.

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
pub(crate) use output::Output;
pub(crate) use text::read_text;
pub(crate) use words::Layout;
pub use words::{Packing, WordFormat};

// For polarsim's other crates; these may change.
#[doc(hidden)]
pub use {output::write_file, text::open_text};

use std::path::Path;

/// The extension, in lower case.
#[doc(hidden)]
pub fn extension(path: &Path) -> String {
    path.extension().map_or(String::new(), |extension| {
        extension.to_string_lossy().to_lowercase()
    })
}

//! Frozen sets in files.

mod content;
mod export;
mod meaning;
mod read;
mod slips;

pub use content::SetContent;
pub use export::export_set;
pub(crate) use meaning::Meaning;
pub(crate) use read::SetFile;
pub(crate) use slips::warning_on_mask;

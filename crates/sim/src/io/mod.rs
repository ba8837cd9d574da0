//! The formats in which results are written, and the files that hold frozen sets.

mod chart;
mod document;
mod frozen_set;
pub(crate) mod picture;
mod word_format;

pub use chart::Chart;
pub use document::{Document, Format};
pub(crate) use document::{bit_string, json, render, ron_text};
pub(crate) use frozen_set::{Meaning, SetFile, warning_on_mask};
pub use frozen_set::{SetContent, export_set};
pub use picture::{check_picture_name, write_picture};
pub use word_format::WordFormat;

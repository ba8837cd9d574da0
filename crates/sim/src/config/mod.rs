//! RON configs: their schema, `--set`, and the presets.

mod document;
mod presets;
mod schema;
mod source;
mod syntax;

pub use document::RonFile;
pub use presets::{Preset, presets, template};
pub(crate) use schema::{Config, Construction};
pub use source::Source;
pub(crate) use syntax::split_list;

//! RON configs: their schema, `--set`, and the presets.

mod parts;
mod pe_rule;
mod presets;
mod schema;
mod source;

pub use presets::{Preset, presets, template};
pub(crate) use schema::{CodeSection, Config, Construction, Traffic};
pub use source::Source;

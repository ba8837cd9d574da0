//! From the text of a config to a checked decoder with its code.

mod config;
mod construction;
mod lazy_code;
mod pair;
mod sizes;
mod tree_counts;

pub(crate) use config::Construction;
pub use config::{Preset, Source, presets, template};
pub(crate) use construction::is_forbidden;
pub use pair::Design;
pub use sizes::Sizes;
pub(crate) use tree_counts::CountCache;

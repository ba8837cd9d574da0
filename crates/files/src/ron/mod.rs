//! RON files: reading them with errors at the right place, and editing them by path.

mod fields;
mod file;
pub mod syntax;
mod tokens;

pub use fields::field_names;
pub use file::RonFile;

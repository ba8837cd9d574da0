//! RON files: reading them with errors at the right place, and editing them by path.

mod file;
pub mod syntax;
mod tokens;

pub use file::RonFile;

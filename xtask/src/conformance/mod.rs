//! The model against other people's data.

pub mod list;
pub mod sc;

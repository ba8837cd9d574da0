//! The model against other people's data.

pub mod chain;
pub mod fits;
pub mod list;
pub mod sc;

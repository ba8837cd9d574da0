//! The model against other people's data.

pub mod by_rule;
pub mod chain;
mod error_rates;
pub mod fits;
pub mod list;
pub mod sc;
pub mod verdicts;

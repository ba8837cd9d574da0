//! Design-space sweeps.

mod job;
mod plots;
mod results;
mod row;

pub use job::Sweep;
pub(crate) use results::FORMAT;
pub use results::Results;

pub use super::values::values;

//! Design-space sweeps.

mod grid;
mod results;
mod row;
mod values;

pub use grid::Sweep;
pub(crate) use results::FORMAT;
pub use results::Results;
pub use values::values;

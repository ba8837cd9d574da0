//! The instructions that decode a code, in their order.

mod demand;
mod dependency;
mod expand;
mod last;

pub use dependency::{DependencyGraph, Violation};
pub use expand::Program;
pub(crate) use expand::{Expander, Item};
pub(crate) use last::Last;

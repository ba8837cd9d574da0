//! Hands each edge of a dump to the judges of the frame that it belongs to.

mod bits;
mod edges;
mod inputs;

pub(crate) use edges::{Checker, Setup};

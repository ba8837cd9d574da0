//! Hands each edge of a dump to the judges of the frame that it belongs to.

mod bits;
mod edges;
mod given;
mod inputs;
mod live;

pub(crate) use edges::{Checker, Setup};

//! Turns value changes into one sample per cycle, and finds the times that the dump does not show.

mod edges;
mod gap;
mod rule;
mod sampler;

pub(crate) use edges::Edges;
pub(crate) use gap::{Cause, Gap};
pub(crate) use rule::{Edge, Sampling};
pub(crate) use sampler::{Observer, Sampler};

//! Turns value changes into one sample per cycle, and finds the times that the dump does not show.

mod edges;
mod gap;
mod rule;
mod sampler;

pub use edges::Edges;
pub use gap::{Cause, Gap};
pub use rule::{Edge, Gate, Sampling};
pub use sampler::{Observer, Sampler};

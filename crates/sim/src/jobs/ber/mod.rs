//! Error rates by Monte Carlo.
//!
//! Frames are numbered, and each depends on the seed and its number alone. A point ends at the very
//! frame that reaches a limit, so its counts do not depend on threads, shards or interruptions.

mod job;
mod results;

pub use job::Job;
pub(crate) use job::measure;
pub use monte_carlo::{Cycles, Isa, Limits, Point};
pub use results::Results;
pub(crate) use results::{BARS_NOTE, FORMAT};

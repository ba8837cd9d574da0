//! Work over many designs or many frames: comparisons, sweeps, sizing and error rates.

pub mod ber;
mod compare;
mod grid;
mod merge;
mod patterns;
mod shard;
mod size;
mod stamp;
pub mod sweep;
mod values;

pub use compare::Comparison;
pub use merge::merge;
pub use patterns::Patterns;
pub use shard::Shard;
pub use size::{Sizing, Target};

//! Benchmarks of speed and memory.

pub mod python;
pub mod rust;

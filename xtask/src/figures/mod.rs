//! The figures and traces that the repository keeps.

pub mod generate;
pub mod paper;

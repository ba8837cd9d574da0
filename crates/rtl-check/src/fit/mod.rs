//! Finds the simplest config that matches a dump.

mod data;
mod frames;
mod guess;
mod holds;
mod maps;
mod notes;
mod observe;
mod overheads;
mod result;
mod solve;
mod write;

pub use maps::fit;
pub use result::Fit;

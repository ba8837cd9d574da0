//! Finds the simplest config that matches a dump.

mod climb;
mod data;
mod frames;
mod guess;
mod holds;
mod knobs;
mod maps;
mod notes;
mod observe;
mod overheads;
mod result;
mod runs;
mod scheduler;
mod simplify;
mod tables;
mod target;
mod timing;
mod walks;
mod work;
mod write;

pub use maps::fit;
pub use result::Fit;

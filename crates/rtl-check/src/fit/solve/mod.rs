//! Finds the scheduler and the costs that give the cycles of one decode.

mod climb;
mod knobs;
mod runs;
mod scheduler;
mod simplify;
mod tables;
mod target;
mod timing;
mod walks;
mod work;

pub(crate) use climb::bracket;
pub(crate) use knobs::{Knobs, MAX_CYCLES};
pub(crate) use scheduler::Parts;
pub(crate) use target::Target;
pub(crate) use timing::solve;
pub(crate) use walks::{named, with_scheduler};

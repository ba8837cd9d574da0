//! The judges, each of which holds one aspect of the RTL against the model. No judge knows of the
//! others, or of a dump.

mod cycle;
mod data;
mod frames;
mod overlap;
mod plan;
mod timing;

pub(crate) use cycle::{Class, Expected, Probe, Seen};
pub(crate) use data::{DataJudge, Strobe, WantedBits};
pub(crate) use frames::{Event, FrameFinder, Levels};
pub(crate) use overlap::OverlapJudge;
pub(crate) use plan::{Plan, Planner};
pub(crate) use timing::TimingJudge;

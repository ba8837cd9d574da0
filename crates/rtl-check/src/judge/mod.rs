//! The judges. None knows of the others, or of a dump.

mod data;
mod frames;
mod overlap;
mod timing;

pub(crate) use data::{DataJudge, Strobe, WantedBits};
pub(crate) use frames::{Event, FrameFinder, Levels};
pub(crate) use overlap::OverlapJudge;
pub(crate) use timing::TimingJudge;

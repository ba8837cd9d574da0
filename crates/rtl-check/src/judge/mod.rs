//! The parts that a timeline is judged with: the frames in a dump, the cycles of a decode, and its bits.
//! No part knows of a dump's format.

mod cycle;
mod data;
mod frames;
mod plan;

pub(crate) use cycle::{Class, Expected, Probe, Seen};
pub(crate) use data::{DataJudge, Strobe, WantedBits};
pub(crate) use frames::{Event, FrameFinder, Handshake, Levels};
pub(crate) use plan::{Plan, Planner};

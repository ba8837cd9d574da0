//! The model as a waveform, in VCD or FST, and the map with which `check` reads it.

mod frames;
mod map;
mod signals;
mod sink;

pub(super) use frames::{Framing, Ports};
pub(super) use map::map_of;
pub(super) use sink::{fst, vcd};

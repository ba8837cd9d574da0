//! The model as a waveform, in VCD or FST.

mod signals;
mod sink;

pub(super) use sink::{fst, vcd};

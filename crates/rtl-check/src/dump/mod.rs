//! Readers of VCD, FST and GHW, behind one interface.

mod changes;
mod fst;
mod ghw;
mod open;
mod signal;
mod time;
mod vcd;

pub(crate) use changes::{Changes, Ending};
pub(crate) use open::Dump;
pub(crate) use signal::{Declarations, Indices, Kind, Literal, MAX_WIDTH, Signal};
pub(crate) use time::{Time, Timescale};

#[cfg(test)]
mod tests;

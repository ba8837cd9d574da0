//! Readers of VCD, FST, GHW and the captures of logic analysers, behind one interface.

mod capture;
mod changes;
mod fst;
mod ghw;
mod open;
mod signal;
mod time;
mod vcd;

pub use changes::{Changes, Ending};
pub use open::Dump;
pub use signal::{Declarations, Indices, Kind, Literal, MAX_WIDTH, Signal};
pub use time::{Time, Timescale};

#[cfg(test)]
mod tests;

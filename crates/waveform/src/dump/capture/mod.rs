//! The CSV files that on-chip logic analysers export: those of Vivado's ILA, and of Quartus's Signal Tap.
//!
//! A capture has a row for each clock cycle. Each cycle becomes one tick of the dump, and a clock is added
//! that rises in the middle of each tick.

mod body;
mod groups;
mod half_cycles;
mod open;
mod probe;
mod radix;
mod samples;
mod signal_tap;
mod spreadsheet;
mod table;
mod vivado;

pub(super) use body::Body;
pub(super) use open::{Analyser, open};

#[cfg(test)]
mod tests;

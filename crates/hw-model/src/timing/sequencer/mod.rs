//! The sequencer, which gives each chunk of an instruction its cycle.

mod chunks;
mod makers;
mod ports;
mod previous;
mod sums;
mod transfers;
mod wait;

pub(crate) use chunks::Sequencer;

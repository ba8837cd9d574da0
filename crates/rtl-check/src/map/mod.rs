//! The map, which says what each signal of a dump means.

mod binder;
mod bound;
mod bus;
mod file;
mod input;
mod probe;
mod waiting;

pub(crate) use bound::{Bits, Map};
pub(crate) use bus::Coding;
pub(crate) use file::{Content, MapFile, Quantity, WrittenConfig};
pub(crate) use input::LlrQueue;
pub(crate) use probe::{Reading, Shown, ValueProbe, path_lanes, reads_flip_flops};
pub(crate) use waiting::Waits;

//! A dump as a table, with a column for each field of a map and a row for each clock edge.

mod read;
mod signal;
mod table;
mod write;

pub use read::{Probe, read};
pub use signal::{Class, Column, Phase, Quantity, Signal};
pub use table::{Level, Row, Shown, Table};
pub use write::{as_text, as_vcd};

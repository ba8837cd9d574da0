//! Writes dumps as VCD and as FST.

mod fst;
mod vcd;
mod writer;

pub use fst::FstWriter;
pub use vcd::VcdWriter;
pub use writer::{Variable, Writer};

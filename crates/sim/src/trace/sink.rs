//! What takes the records of a trace.

use std::io::Write;

use files::Output;

use super::record::Cycle;
use crate::Result;

/// Takes the records of a trace in order.
pub trait Sink {
    /// The next cycle.
    fn cycle(&mut self, cycle: &Cycle) -> Result<()>;

    /// A frame has ended, with these information bits.
    fn frame(&mut self, _number: u64, _bits: &str) -> Result<()> {
        Ok(())
    }

    /// The trace has ended. Only now does a file appear.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// Where a streaming format writes.
pub(crate) trait Target: Write {
    fn close(self: Box<Self>) -> Result<()>;
}

impl Target for Output {
    fn close(self: Box<Self>) -> Result<()> {
        Ok(self.commit()?)
    }
}

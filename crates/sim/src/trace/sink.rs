//! What takes the records of a trace.

use std::io::Write;
use std::ops::RangeInclusive;

use files::Output;

use super::record::Cycle;
use crate::Result;

/// The least that a trace is going to hold.
#[derive(Clone, Debug)]
pub struct Extent {
    /// The numbers of its frames.
    pub(crate) frames: RangeInclusive<u64>,
    pub(crate) frame_cycles: u64,
}

impl Extent {
    pub(crate) fn cycles(&self) -> u64 {
        let frames = (self.frames.end() + 1).saturating_sub(*self.frames.start());
        frames.saturating_mul(self.frame_cycles)
    }
}

/// Takes the records of a trace in order.
pub trait Sink {
    /// Called before the first record, so that a trace that cannot fit is refused before the work.
    fn expect(&self, _extent: &Extent) -> Result<()> {
        Ok(())
    }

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

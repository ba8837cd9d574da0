//! The interface of everything that takes the records of a trace.

use std::io::Write;
use std::ops::RangeInclusive;

use files::Output;

use super::record::Cycle;
use crate::Result;

/// The least size that a trace is going to have, as known before the run.
#[derive(Clone, Debug)]
pub struct Extent {
    /// The numbers of the trace's frames.
    pub(crate) frames: RangeInclusive<u64>,
    /// The fewest cycles that each frame has in the trace.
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

    /// Takes the number and the channel LLRs of a frame that is about to begin. Only a run knows them.
    fn channel_llrs(&mut self, _number: u64, _llrs: &[f64]) {}

    /// Takes the record of the next cycle.
    fn cycle(&mut self, cycle: &Cycle) -> Result<()>;

    /// Takes the number and all the bits of u of a frame that is about to end. Only a run knows them.
    fn all_bits(&mut self, _number: u64, _u: &[u8]) {}

    /// Takes the number and the decoded information bits of a frame that has just ended.
    fn frame(&mut self, _number: u64, _bits: &str) -> Result<()> {
        Ok(())
    }

    /// Ends the trace. A sink's file appears only now.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// A file or a stream that a format writes to, and closes when the trace ends.
pub(crate) trait Target: Write {
    fn close(self: Box<Self>) -> Result<()>;
}

impl Target for Output {
    fn close(self: Box<Self>) -> Result<()> {
        Ok(self.commit()?)
    }
}

//! From the outcomes of single decodes to those of whole frames.

use super::kernel::{Kernel, Outcome};
use crate::setup::Setup;

/// Joins the outcomes of a frame's segments. A frame that is not meant for the decoder counts as an
/// error if its CRC is right.
pub(crate) struct WholeFrames<'a> {
    /// The kernel that decodes. It takes each segment for a frame, and reports the outcome of every segment.
    decodes: Box<dyn Kernel<'a> + 'a>,
    segments: u64,
    is_addressed: bool,
    buffer: Vec<Outcome>,
}

impl<'a> WholeFrames<'a> {
    pub(crate) fn new(setup: Setup, decodes: Box<dyn Kernel<'a> + 'a>) -> Self {
        Self {
            decodes,
            segments: setup.code.segments(),
            is_addressed: setup.is_addressed(),
            buffer: Vec::new(),
        }
    }
}

impl<'a> Kernel<'a> for WholeFrames<'a> {
    fn block(&mut self, seed: u64, block: u64, outcomes: &mut Vec<Outcome>) {
        self.buffer.clear();
        for part in 0..self.segments {
            self.decodes
                .block(seed, self.segments * block + part, &mut self.buffer);
        }
        for segments in self.buffer.chunks(self.segments as usize) {
            let crc_passed = segments.iter().all(|segment| segment.crc_passed);
            let bit_errors = segments.iter().map(|segment| segment.bit_errors).sum();
            outcomes.push(Outcome {
                frame: segments[0].frame.div_ceil(self.segments),
                bit_errors: if self.is_addressed {
                    bit_errors
                } else {
                    crc_passed.into()
                },
                crc_passed,
                cycles: segments.iter().map(|segment| segment.cycles).sum(),
            });
        }
    }

    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a> {
        Box::new(Self {
            decodes: self.decodes.duplicate(),
            buffer: Vec::new(),
            ..*self
        })
    }
}

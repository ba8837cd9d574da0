//! The stepped machine as a kernel, for a list that is wider than a row.

use hw_model::Machine;
use polar_core::{Channel, Invalid};

use super::kernel::{Kernel, Outcome};
use crate::frames::FrameSource;
use crate::setup::Setup;
use crate::simd::BLOCK;

/// A kernel that decodes each frame of a block in turn, on the machine.
pub(crate) struct Stepped<'a> {
    setup: Setup<'a>,
    channel: Channel,
    payload: Vec<u32>,
    machine: Machine<'a>,
    source: FrameSource,
}

impl<'a> Stepped<'a> {
    pub(crate) fn new(setup: Setup<'a>, channel: Channel, seed: u64) -> Result<Self, Invalid> {
        Ok(Self {
            setup,
            channel,
            payload: setup.code.payload_positions()?,
            machine: setup.core.machine(setup.code)?,
            source: FrameSource::new(setup, channel, seed)?,
        })
    }
}

impl<'a> Kernel<'a> for Stepped<'a> {
    fn block(&mut self, _: u64, block: u64, outcomes: &mut Vec<Outcome>) {
        for index in block * BLOCK..(block + 1) * BLOCK {
            let sent = self.source.frame(index);
            let machine = &mut self.machine;
            let cycles = machine
                .decode(&sent.llrs, None)
                .expect("the machine takes its own design's frames");
            let decoded = if self.setup.systematic {
                machine.codeword()
            } else {
                machine.bits()
            };
            let filler_bits = if index % 2 == 0 {
                self.setup.code.filler_bits()
            } else {
                0
            };
            let pairs = self
                .payload
                .iter()
                .zip(&sent.bits)
                .skip(filler_bits as usize);
            let bit_errors = pairs
                .filter(|&(&position, &bit)| decoded[position as usize] != bit)
                .count() as u32;
            outcomes.push(Outcome {
                frame: index + 1,
                bit_errors: bit_errors.max(machine.has_stopped().into()),
                crc_passed: machine.crc_passed().unwrap_or(true),
                cycles,
            });
        }
    }

    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a> {
        Box::new(
            Self::new(self.setup, self.channel, self.source.seed).expect("it has been built once"),
        )
    }
}

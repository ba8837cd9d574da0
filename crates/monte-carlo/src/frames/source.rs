//! Random frames, a block at a time for the kernels and one at a time for the stepped machine.

use polar_core::{Channel, Invalid, OuterCode, encode};

use super::noise::Receiver;
use crate::setup::{Sent, Setup};
use crate::simd::{BLOCK, Lanes, Scalar, Stream, bit_of_lane, unpack};

/// Draws random codewords.
#[derive(Clone, Debug)]
pub(crate) struct Sender {
    pub(crate) payload: Vec<u32>,
    outer: Option<OuterCode>,
    /// The position of the filler bit, if the first of two segments has one. First and second
    /// segments take turns in the lanes.
    pub(crate) filler: Option<u32>,
}

impl Sender {
    pub(crate) fn new(setup: Setup) -> Result<Self, Invalid> {
        let code = match setup.sent {
            Sent::Other(code) => code,
            _ => setup.code,
        };
        let payload = code.payload_positions()?;
        Ok(Self {
            filler: payload.first().copied().filter(|_| code.filler_bits() > 0),
            payload,
            outer: code.outer().cloned(),
        })
    }

    /// Draws a block of codewords, with one bit of each `u64` for each frame. They are uniform over
    /// the code, so without an outer code they serve for a systematic code too.
    #[inline(always)]
    pub(crate) fn codewords(&self, seed: u64, block: u64, codewords: &mut [u64]) {
        let mut random = Lanes::<8>::new(seed, Stream::Data, 8 * block);
        let mut drawn = [0; 8];
        codewords.fill(0);
        for positions in self.payload.chunks(8) {
            random.fill(&mut drawn);
            for (&position, bits) in positions.iter().zip(drawn) {
                codewords[position as usize] = bits;
            }
        }
        if let Some(filler) = self.filler {
            let second_segments = (1..BLOCK as usize).step_by(2);
            codewords[filler as usize] &=
                second_segments.fold(0, |mask, lane| mask | 1 << bit_of_lane(lane));
        }
        match &self.outer {
            Some(outer) => outer.encode(codewords),
            None => encode(codewords),
        }
    }
}

/// One random frame.
#[derive(Clone, Debug)]
pub struct SentFrame {
    /// The bits of the payload.
    pub bits: Vec<u8>,
    /// All N bits before the encoder.
    pub u: Vec<u8>,
    /// The LLRs that the channel memory receives.
    pub llrs: Vec<f64>,
}

/// Gives any frame of a seed, exactly as a measurement has it.
#[derive(Debug)]
pub struct FrameSource {
    pub(crate) seed: u64,
    systematic: bool,
    sender: Sender,
    receiver: Receiver<f64>,
    /// The codewords of one block. Each element is one position, with one bit for each frame.
    codewords: Vec<u64>,
    /// The number of the block that `codewords` holds.
    block: Option<u64>,
}

impl FrameSource {
    /// A source of the frames of `seed`, sent over `channel`.
    pub fn new(setup: Setup, channel: Channel, seed: u64) -> Result<Self, Invalid> {
        Ok(Self {
            seed,
            systematic: setup.systematic,
            sender: Sender::new(setup)?,
            receiver: Receiver::new(setup, channel)?,
            codewords: vec![0; setup.code.length().listed()?],
            block: None,
        })
    }

    /// The frame with this index, from 0. Each segment counts as a frame, and its payload includes
    /// any filler bit.
    pub fn frame(&mut self, index: u64) -> SentFrame {
        let block = index / BLOCK;
        if self.block != Some(block) {
            self.sender.codewords(self.seed, block, &mut self.codewords);
            self.block = Some(block);
        }
        let lane = (index % BLOCK) as usize;
        let own_bit = |&bits: &u64| unpack::<8>(bits, lane)[lane % 8];
        let codeword: Vec<u8> = self.codewords.iter().map(own_bit).collect();

        let mut llrs = vec![0.0; codeword.len()];
        let rows = llrs.as_chunks_mut::<1>().0;
        self.receiver.receive(
            Scalar,
            self.seed,
            index,
            |position| [codeword[position]],
            rows,
        );

        let mut u = codeword.clone();
        encode(&mut u);
        let carrier = if self.systematic { &codeword } else { &u };
        let payload = self
            .sender
            .payload
            .iter()
            .map(|&index| carrier[index as usize]);
        SentFrame {
            bits: payload.collect(),
            u,
            llrs,
        }
    }
}

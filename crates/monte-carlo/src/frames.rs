//! Random frames, a block at a time for the kernels and one at a time for the stepped machine.

use polar_core::{Channel, Invalid, encode};

use crate::alias::Scalar;
use crate::lanes::{BLOCK, unpack};
use crate::noise::Receiver;
use crate::random::{Lanes, Stream};
use crate::setup::Setup;

/// A block of random codewords. They are uniform over the code, so they serve for systematic codes too.
#[inline(always)]
pub(crate) fn codewords(seed: u64, block: u64, information: &[u32], words: &mut [u64]) {
    let mut random = Lanes::<8>::new(seed, Stream::Data, 8 * block);
    let mut drawn = [0; 8];
    words.fill(0);
    for positions in information.chunks(8) {
        random.fill(&mut drawn);
        for (&position, word) in positions.iter().zip(drawn) {
            words[position as usize] = word;
        }
    }
    encode(words);
}

/// One random frame.
#[derive(Clone, Debug)]
pub struct SentFrame {
    /// The information bits.
    pub bits: Vec<u8>,
    /// What the channel memory receives.
    pub llrs: Vec<f64>,
}

/// Gives any frame of a seed, exactly as a measurement has it.
#[derive(Debug)]
pub struct FrameSource {
    seed: u64,
    systematic: bool,
    information: Vec<u32>,
    receiver: Receiver<f64>,
    /// The codewords of one block, a frame to a bit.
    words: Vec<u64>,
    /// Which block that is.
    block: Option<u64>,
}

impl FrameSource {
    /// The frames of `seed` over `channel`.
    pub fn new(setup: Setup, channel: Channel, seed: u64) -> Result<Self, Invalid> {
        Ok(Self {
            seed,
            systematic: setup.systematic,
            information: setup.information_set()?,
            receiver: Receiver::new(setup, channel)?,
            words: vec![0; setup.code.length().listed()?],
            block: None,
        })
    }

    /// The frame with this index, from 0.
    pub fn frame(&mut self, index: u64) -> SentFrame {
        let block = index / BLOCK;
        if self.block != Some(block) {
            codewords(self.seed, block, &self.information, &mut self.words);
            self.block = Some(block);
        }
        let lane = (index % BLOCK) as usize;
        let own_bit = |&word: &u64| unpack::<8>(word, lane)[lane % 8];
        let mut bits: Vec<u8> = self.words.iter().map(own_bit).collect();

        let mut llrs = vec![0.0; bits.len()];
        let rows = llrs.as_chunks_mut::<1>().0;
        self.receiver
            .receive(Scalar, self.seed, index, |position| [bits[position]], rows);

        if !self.systematic {
            encode(&mut bits);
        }
        let information = self.information.iter().map(|&index| bits[index as usize]);
        SentFrame {
            bits: information.collect(),
            llrs,
        }
    }
}

//! The tuned path: the program of the stepped machine, run without timing over a frame per SIMD lane.
//!
//! It is plain loops over lanes, inlined into one function per instruction set.

use hw_model::Op;
use polar_core::{
    Arithmetic, BlockLength, Channel, Clipping, Exact, Invalid, Llr, LlrFormat, MinSum, Tie,
    decode_special, encode,
};

use crate::alias::Shuffle;
use crate::flat::{FlatStep, flat_program};
use crate::frames::codewords;
use crate::isa::{Isa, Work};
use crate::lanes::{BLOCK, Rows, lanes, pack, unpack};
use crate::noise::{Lane, Receiver};
use crate::setup::Setup;

const MAX_LOG2: u8 = 20;

/// The wrong information bits in each frame of a block.
pub(crate) type BitErrors = [u32; BLOCK as usize];

/// Sends, decodes and checks blocks of frames. Each thread has its own.
pub(crate) trait Kernel: Send {
    /// `None` if every frame is right.
    fn block(&mut self, seed: u64, block: u64) -> Option<BitErrors>;
    fn duplicate(&self) -> Box<dyn Kernel>;
}

#[derive(Clone)]
struct Batch<A: Arithmetic, const L: usize> {
    isa: Isa,
    arithmetic: A,
    tie: Tie,
    systematic: bool,
    program: Vec<FlatStep>,
    information: Vec<u32>,
    receiver: Receiver<A::Llr>,
    /// Stage s is at 2^s..2^(s + 1).
    llrs: Rows<A::Llr, L>,
    sums: Rows<u8, L>,
    /// The codewords, a frame to a bit.
    words: Vec<u64>,
    /// Where the decoded codewords differ; all zero between blocks.
    wrong: Vec<u64>,
}

/// Refuses a code whose lanes would not fit in memory.
pub fn check_length(length: BlockLength) -> Result<(), Invalid> {
    let message = format!("error rates are measured up to N = 2^{MAX_LOG2}; lower the length");
    Invalid::unless(length.log2() <= MAX_LOG2, "code.length", message)
}

/// The kernel with the narrowest lanes that hold the design's LLRs.
pub(crate) fn kernel(setup: Setup, channel: Channel, isa: Isa) -> Result<Box<dyn Kernel>, Invalid> {
    let Some(fixed) = setup.llr.fixed_point()? else {
        return match setup.llr {
            LlrFormat::Exact => Batch::<_, 16>::boxed(Exact, setup, channel, isa),
            _ => Batch::<_, 16>::boxed(MinSum, setup, channel, isa),
        };
    };
    // A lane must also hold the negation of any channel LLR, and a node unit's sum of N lanes.
    let (least_channel_llr, _) = fixed.channel_range();
    let length = setup.code.length().get();
    if let Some(bytes) = Clipping::<i8>::of(fixed)
        && least_channel_llr > i8::MIN.into()
        && length <= i8::MAX_TERMS
    {
        Batch::<_, 64>::boxed(bytes, setup, channel, isa)
    } else if let Some(words) = Clipping::<i16>::of(fixed)
        && least_channel_llr > i16::MIN.into()
        && length <= i16::MAX_TERMS
    {
        Batch::<_, 64>::boxed(words, setup, channel, isa)
    } else {
        Batch::<_, 32>::boxed(fixed, setup, channel, isa)
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Batch<A, L> {
    fn boxed(
        arithmetic: A,
        setup: Setup,
        channel: Channel,
        isa: Isa,
    ) -> Result<Box<dyn Kernel>, Invalid> {
        let length = setup.code.length().get() as usize;
        Ok(Box::new(Self {
            isa,
            arithmetic,
            tie: setup.tie,
            systematic: setup.systematic,
            program: flat_program(setup)?,
            information: setup.information_set()?,
            receiver: Receiver::new(setup, channel)?,
            llrs: Rows::new(2 * length),
            sums: Rows::new(length),
            words: vec![0; length],
            wrong: vec![0; length],
        }))
    }

    #[inline(always)]
    fn decode(&mut self) {
        let pe = self.arithmetic;
        let llrs = self.llrs.get();
        let sums = self.sums.get();
        for &FlatStep { op, stage, offset } in &self.program {
            let size = 1 << stage;
            let offset = offset as usize;
            let (below, above) = llrs.split_at_mut(2 * size);
            let own = &mut below[size..];
            match op {
                Op::F | Op::G | Op::G0 => {
                    let rows = own.iter_mut().zip(above.iter().zip(&above[size..]));
                    if op == Op::F {
                        for (row, (a, b)) in rows {
                            *row = lanes(
                                #[inline(always)]
                                |lane| pe.f(a[lane], b[lane]),
                            );
                        }
                    } else {
                        for ((row, (a, b)), sums) in rows.zip(&sums[offset - size..]) {
                            *row = lanes(
                                #[inline(always)]
                                |lane| pe.g(a[lane], b[lane], sums[lane]),
                            );
                        }
                    }
                }
                Op::Decide(kind) => {
                    decode_special(self.tie, kind, own, &mut sums[offset..offset + size])
                }
                Op::Combine => {
                    let (left, right) = sums[offset..offset + size].split_at_mut(size / 2);
                    for (left, right) in left.iter_mut().zip(right) {
                        *left = lanes(
                            #[inline(always)]
                            |lane| left[lane] ^ right[lane],
                        );
                    }
                }
                _ => sums[offset..offset + size].fill([0; L]),
            }
        }
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Batch<A, L> {
    /// Notes where the frames from lane `first` differ from the sent ones, and says if any does.
    #[inline(always)]
    fn compare(&mut self, first: usize) -> bool {
        let mut differs = [0; L];
        for (&word, sums) in self.words.iter().zip(self.sums.get()) {
            let sent = unpack::<L>(word, first);
            differs = lanes(
                #[inline(always)]
                |lane| differs[lane] | sent[lane] ^ sums[lane],
            );
        }
        if differs == [0; L] {
            return false;
        }
        let own_lanes = pack(&[1; L], first);
        let decoded = self.words.iter().zip(self.sums.get());
        for (wrong, (sent, sums)) in self.wrong.iter_mut().zip(decoded) {
            *wrong |= (sent & own_lanes) ^ pack(sums, first);
        }
        true
    }

    #[inline(always)]
    fn count_bit_errors(&mut self) -> BitErrors {
        if !self.systematic {
            encode(&mut self.wrong);
        }
        let mut errors = [0; BLOCK as usize];
        for &position in &self.information {
            let wrong = unpack::<{ BLOCK as usize }>(self.wrong[position as usize], 0);
            errors = lanes(
                #[inline(always)]
                |lane| errors[lane] + u32::from(wrong[lane]),
            );
        }
        self.wrong.fill(0);
        errors
    }
}

struct OneBlock<'a, A: Arithmetic, const L: usize> {
    batch: &'a mut Batch<A, L>,
    seed: u64,
    block: u64,
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Work for OneBlock<'_, A, L> {
    type Output = Option<BitErrors>;

    #[inline(always)]
    fn run(self, shuffle: impl Shuffle) -> Self::Output {
        let Self { batch, seed, block } = self;
        codewords(seed, block, &batch.information, &mut batch.words);
        let length = batch.words.len();
        let mut any_failed = false;
        for first in (0..BLOCK as usize).step_by(L) {
            let channel = &mut batch.llrs.get()[length..];
            batch.receiver.receive(
                shuffle,
                seed,
                block * BLOCK + first as u64,
                #[inline(always)]
                |position| unpack(batch.words[position], first),
                channel,
            );
            batch.decode();
            any_failed |= batch.compare(first);
        }
        if any_failed {
            Some(batch.count_bit_errors())
        } else {
            None
        }
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Kernel for Batch<A, L> {
    fn block(&mut self, seed: u64, block: u64) -> Option<BitErrors> {
        self.isa.run(OneBlock {
            batch: self,
            seed,
            block,
        })
    }

    fn duplicate(&self) -> Box<dyn Kernel> {
        Box::new(self.clone())
    }
}

//! The SIMD decoder for one plain pass. It runs the program of the stepped machine without timing,
//! with one frame in each lane.
//!
//! The code is plain loops over lanes, inlined into one function per instruction set.

use polar_core::{Arithmetic, Clipping, DecoderBuilder, Llr, Signed, Tie, decode_rows, encode};

use super::flat::{FlatInstruction, FlatOp, flat_program};
use super::kernel::{Given, Kernel, LaneKernel, NewKernel, Outcome, Recipe};
use crate::frames::{Flaws, Lane, Load, Receiver, Sender, rows_to_frames};
use crate::simd::{BLOCK, Isa, Rows, Shuffle, Work, lanes, pack, rows, unpack};

/// The number of wrong information bits in each frame of a block.
type BitErrors = [u32; BLOCK as usize];

/// The kernel for a design without a list or an outer code. It decodes `L` frames at a time.
#[derive(Clone)]
struct Batch<A: Arithmetic, const L: usize> {
    isa: Isa,
    arithmetic: A,
    tie: Tie,
    systematic: bool,
    program: Vec<FlatInstruction>,
    frozen: Vec<bool>,
    sender: Sender,
    receiver: Receiver<A::Llr>,
    llrs: Rows<A::Llr, L>,
    sums: Rows<u8, L>,
    /// The codewords of a block. Each element is one position, with one bit for each frame.
    codewords: Vec<u64>,
    /// The bits in which the decoded codewords differ from the sent ones. They are all zero between blocks.
    wrong: Vec<u64>,
    /// Room to transpose a caller's frames, and their bits.
    spare_llrs: Vec<A::Llr>,
    bits: Vec<u8>,
    spare_bits: Vec<u8>,
}

/// Builds the kernel with the narrowest lanes that hold the design's LLRs.
pub(super) struct PlainBuilder<'a>(pub(super) Recipe<'a>);

impl DecoderBuilder for PlainBuilder<'_> {
    type Decoder = NewKernel;

    fn with_floats(&self, arithmetic: impl Arithmetic<Llr = f64>) -> NewKernel {
        Batch::<_, 16>::boxed(arithmetic, self.0)
    }

    fn with_integers(&self, arithmetic: impl Arithmetic<Llr = i32>) -> NewKernel {
        Batch::<_, 32>::boxed(arithmetic, self.0)
    }

    fn with_signs(&self, arithmetic: impl Arithmetic<Llr = Signed>) -> NewKernel {
        Batch::<_, 32>::boxed(arithmetic, self.0)
    }

    fn with_clipped_i8(&self, arithmetic: Clipping<i8>) -> Option<NewKernel> {
        self.can_sum::<i8>()
            .then(|| Batch::<_, 64>::boxed(arithmetic, self.0))
    }

    fn with_clipped_i16(&self, arithmetic: Clipping<i16>) -> Option<NewKernel> {
        self.can_sum::<i16>()
            .then(|| Batch::<_, 64>::boxed(arithmetic, self.0))
    }
}

impl PlainBuilder<'_> {
    /// Whether a node unit's sum holds all N LLRs of the code, if they are of type `T`.
    fn can_sum<T: Llr>(&self) -> bool {
        self.0.setup.code.length().get() <= T::MAX_TERMS
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Batch<A, L> {
    fn boxed(arithmetic: A, recipe: Recipe) -> NewKernel {
        let Recipe {
            setup,
            channel,
            isa,
        } = recipe;
        let length = setup.code.length().get() as usize;
        Ok(Box::new(Self {
            isa,
            arithmetic,
            tie: setup.core.tie,
            systematic: setup.systematic,
            program: flat_program(setup.code, setup.policy)?,
            frozen: setup.code.frozen()?,
            sender: Sender::new(setup)?,
            receiver: Receiver::new(setup, channel)?,
            llrs: Rows::new(2 * length),
            sums: Rows::new(length),
            codewords: vec![0; length],
            wrong: vec![0; length],
            spare_llrs: Vec::new(),
            bits: Vec::new(),
            spare_bits: Vec::new(),
        }))
    }

    #[inline(always)]
    fn decode(&mut self, simd: impl Shuffle) {
        simd.apart(
            #[inline(always)]
            || self.run_program(),
        );
    }

    #[inline(always)]
    fn run_program(&mut self) {
        let llrs = self.llrs.get();
        let sums = self.sums.get();
        for instruction in &self.program {
            let node = instruction.node().range();
            let pe = instruction.arithmetic(self.arithmetic);
            match instruction.op {
                FlatOp::F => rows::f(pe, llrs, node.len()),
                FlatOp::G | FlatOp::G0 => {
                    let left = &sums[node.start - node.len()..node.start];
                    rows::g(
                        pe,
                        llrs,
                        left,
                        #[inline(always)]
                        |row| *row,
                    );
                }
                FlatOp::Decide(kind) => decode_rows(
                    self.arithmetic,
                    self.tie,
                    kind,
                    rows::of_size(llrs, node.len()),
                    &self.frozen[node.clone()],
                    &mut sums[node],
                ),
                FlatOp::Combine => rows::combine(
                    &mut sums[node],
                    #[inline(always)]
                    |row| *row,
                ),
                FlatOp::Skip => sums[node].fill([0; L]),
                FlatOp::Resort | FlatOp::Stop => {
                    unreachable!("a plain decoder has no list and no CRC")
                }
            }
        }
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Batch<A, L> {
    /// Notes where the decoded frames differ from the sent frames from lane `first` on, and says
    /// whether any frame differs.
    #[inline(always)]
    fn compare(&mut self, first: usize) -> bool {
        let mut differs = [0; L];
        for (&bits, sums) in self.codewords.iter().zip(self.sums.get()) {
            let sent = unpack::<L>(bits, first);
            differs = lanes(
                #[inline(always)]
                |lane| differs[lane] | sent[lane] ^ sums[lane],
            );
        }
        if differs == [0; L] {
            return false;
        }
        let own_lanes = pack(&[1; L], first);
        let decoded = self.codewords.iter().zip(self.sums.get());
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
        for &position in &self.sender.payload {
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

/// The work of sending, decoding and checking one block.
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
        batch.sender.codewords(seed, block, &mut batch.codewords);
        let length = batch.codewords.len();
        let mut any_failed = false;
        for first in (0..BLOCK as usize).step_by(L) {
            let channel = &mut batch.llrs.get()[length..];
            batch.receiver.receive(
                shuffle,
                seed,
                block * BLOCK + first as u64,
                #[inline(always)]
                |position| unpack(batch.codewords[position], first),
                channel,
            );
            batch.decode(shuffle);
            any_failed |= batch.compare(first);
        }
        if any_failed {
            Some(batch.count_bit_errors())
        } else {
            None
        }
    }
}

impl<'a, A: Arithmetic<Llr: Lane>, const L: usize> Kernel<'a> for Batch<A, L> {
    fn block(&mut self, seed: u64, block: u64, outcomes: &mut Vec<Outcome>) {
        let errors = self.isa.run(OneBlock {
            batch: self,
            seed,
            block,
        });
        for (frame, bit_errors) in (block * BLOCK + 1..).zip(errors.into_iter().flatten()) {
            if bit_errors > 0 {
                outcomes.push(Outcome {
                    frame,
                    bit_errors,
                    ..Outcome::default()
                });
            }
        }
    }

    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a> {
        Box::new(self.clone())
    }
}

/// Decodes the frames that are in the lanes, and leaves their bits at `positions` in `batch.bits`.
struct Loaded<'a, A: Arithmetic, const L: usize> {
    batch: &'a mut Batch<A, L>,
    positions: &'a [u32],
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Work for Loaded<'_, A, L> {
    type Output = ();

    #[inline(always)]
    fn run(self, simd: impl Shuffle) {
        let Self { batch, positions } = self;
        batch.decode(simd);
        for (bits, sums) in batch.codewords.iter_mut().zip(batch.sums.get()) {
            *bits = pack(sums, 0);
        }
        if !batch.systematic {
            encode(&mut batch.codewords);
        }
        batch.bits.resize(positions.len() * L, 0);
        for (row, &position) in batch.bits.as_chunks_mut().0.iter_mut().zip(positions) {
            *row = unpack::<L>(batch.codewords[position as usize], 0);
        }
        rows_to_frames(&mut batch.bits, &mut batch.spare_bits, L);
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> LaneKernel for Batch<A, L> {
    fn decode_given(&mut self, given: Given) -> Flaws {
        let length = self.codewords.len();
        let positions = given.positions;
        let frames = given.outcomes.len();
        let mut flaws = Flaws::default();
        for first in (0..frames).step_by(L) {
            let end = frames.min(first + L);
            flaws.add(self.isa.run(Load {
                numbers: given.numbers.part(first * length..end * length),
                quantiser: given.quantiser,
                lanes: L,
                rows: self.llrs.get()[length..].as_flattened_mut(),
                spare: &mut self.spare_llrs,
            }));
            self.isa.run(Loaded {
                batch: self,
                positions,
            });
            let bits = &mut given.bits[first * positions.len()..end * positions.len()];
            bits.copy_from_slice(&self.bits[..bits.len()]);
        }
        flaws
    }

    fn duplicate_lanes(&self) -> Box<dyn LaneKernel> {
        Box::new(self.clone())
    }
}

//! The tuned path: the program of the stepped machine, run without timing over a frame per SIMD lane.
//!
//! It is plain loops over lanes, inlined into one function per instruction set.

use hw_model::{Instruction, Op, Policy, Program};
use polar_core::{
    Arithmetic, BlockLength, Channel, Clipping, Code, Exact, Invalid, Llr, LlrFormat, MinSum,
    NodeKind, NodeRule, Tie, decode_special, encode,
};

use crate::alias::Shuffle;
use crate::frames::codewords;
use crate::isa::{Isa, Work};
use crate::lanes::{BLOCK, Rows, lanes, pack, unpack};
use crate::noise::{Lane, Receiver};
use crate::setup::Setup;

const MAX_LOG2: u8 = 20;

/// Sends, decodes and checks blocks of frames. Each thread has its own.
pub(crate) trait Kernel: Send {
    /// The wrong information bits in each frame of a block, if there are any.
    fn block(&mut self, seed: u64, block: u64) -> Option<[u32; BLOCK as usize]>;
    fn duplicate(&self) -> Box<dyn Kernel>;
}

#[derive(Clone)]
struct Batch<A: Arithmetic, const L: usize> {
    isa: Isa,
    arithmetic: A,
    tie: Tie,
    systematic: bool,
    program: Vec<(Op, u8, u32)>,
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

/// The design's program in f, g and special nodes alone. Leaves and REP-SPC nodes are bit-equal to their
/// parts, precomputation to plain g, and computing LLRs for frozen bits to skipping them.
fn flat_program(setup: Setup) -> Result<Vec<(Op, u8, u32)>, Invalid> {
    let frozen = setup.code.frozen()?;
    let mut policy = setup.policy.clone();
    (policy.precompute, policy.pruning.skip_rate0) = (false, true);
    let mut flat = Vec::new();
    let mut push = |Instruction { op, node, .. }, base: u64| match op {
        Op::Store => {}
        Op::Decide(NodeKind::Leaf) => {
            let kind = if frozen[(base + node.offset) as usize] {
                NodeKind::Rate0
            } else {
                NodeKind::Rate1
            };
            flat.push((Op::Decide(kind), 0, (base + node.offset) as u32));
        }
        _ => flat.push((op, node.stage, (base + node.offset) as u32)),
    };
    for instruction in Program::new(setup.code, &policy) {
        let (node, mut parts) = (instruction.node, Policy::default());
        match instruction.op {
            Op::Decide(NodeKind::Leaf) if node.stage > 0 => {}
            Op::Decide(NodeKind::RepSpc) => {
                let (mut rep, mut spc) =
                    (NodeRule::new(NodeKind::Rep), NodeRule::new(NodeKind::Spc));
                (rep.side, spc.side) = (polar_core::Side::Left, polar_core::Side::Right);
                parts.pruning.rules = vec![rep, spc];
            }
            _ => {
                push(instruction, 0);
                continue;
            }
        }
        Program::new(&Code::from_frozen(&frozen[node.range()])?, &parts)
            .for_each(|part| push(part, node.offset));
    }
    Ok(flat)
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
        let (pe, llrs, sums) = (self.arithmetic, self.llrs.get(), self.sums.get());
        for &(op, stage, offset) in &self.program {
            let (size, offset) = (1 << stage, offset as usize);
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

impl<A: Arithmetic<Llr: Lane>, const L: usize> Work for (&mut Batch<A, L>, u64, u64) {
    type Output = Option<[u32; BLOCK as usize]>;

    #[inline(always)]
    fn run(self, shuffle: impl Shuffle) -> Self::Output {
        let (batch, seed, block) = self;
        codewords(seed, block, &batch.information, &mut batch.words);
        let (length, mut failed) = (batch.words.len(), false);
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
            let mut differs = [0; L];
            for (&word, sums) in batch.words.iter().zip(batch.sums.get()) {
                let sent = unpack::<L>(word, first);
                differs = lanes(
                    #[inline(always)]
                    |lane| differs[lane] | sent[lane] ^ sums[lane],
                );
            }
            if differs != [0; L] {
                failed = true;
                let own = pack(&[1; L], first);
                for ((wrong, word), sums) in batch
                    .wrong
                    .iter_mut()
                    .zip(&batch.words)
                    .zip(batch.sums.get())
                {
                    *wrong |= word & own ^ pack(sums, first);
                }
            }
        }
        if !failed {
            return None;
        }
        if !batch.systematic {
            encode(&mut batch.wrong);
        }
        let mut errors = [0; BLOCK as usize];
        for &position in &batch.information {
            let wrong = unpack::<{ BLOCK as usize }>(batch.wrong[position as usize], 0);
            errors = lanes(
                #[inline(always)]
                |lane| errors[lane] + u32::from(wrong[lane]),
            );
        }
        batch.wrong.fill(0);
        Some(errors)
    }
}

impl<A: Arithmetic<Llr: Lane>, const L: usize> Kernel for Batch<A, L> {
    fn block(&mut self, seed: u64, block: u64) -> Option<[u32; BLOCK as usize]> {
        self.isa.run((self, seed, block))
    }

    fn duplicate(&self) -> Box<dyn Kernel> {
        Box::new(self.clone())
    }
}

//! The tuned path: the program of the stepped machine, run without timing over a frame per SIMD lane.
//!
//! It is plain loops over lanes, inlined into one function per instruction set.

use std::ops::Neg;

use fearless_simd::{Level, Simd};
use hw_model::{Instruction, Op, Policy, Program};
use polar_core::{
    Arithmetic, Channel, Code, Exact, Llr, LlrFormat, MinSum, NodeKind, NodeRule, Tie, decode_special, encode,
};

use crate::error::bail;
use crate::frames::{BLOCK, codewords};
use crate::noise::Receiver;
use crate::random::{Lanes, Stream};
use crate::{Design, Result};

const MAX_LOG2: u8 = 20;
const ONES: u64 = 0x0101_0101_0101_0101;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Isa {
    /// What every CPU of the target has: SSE2 on x86-64, and NEON on AArch64.
    Portable,
    /// AVX2.
    Avx2,
    /// AVX-512, as on Ice Lake and later.
    Avx512,
}

impl Isa {
    /// Those that this CPU has, the fastest last.
    pub fn available() -> Vec<Self> {
        [Self::Portable, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|isa| isa.run(|| ()).is_some())
            .collect()
    }

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> Option<R> {
        match self {
            Self::Portable => Some(work()),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Some(Level::new().as_avx2()?.vectorize(work)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Some(Level::new().as_avx512()?.vectorize(work)),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        }
    }
}

/// Fixed-point arithmetic that only clips, in a narrow integer.
#[derive(Clone, Copy)]
struct Narrow<T>(T, T);

macro_rules! narrow {
    ($int:ty) => {
        impl Arithmetic for Narrow<$int> {
            type Llr = $int;

            #[inline(always)]
            fn f(self, a: $int, b: $int) -> $int {
                let least = a.unsigned_abs().min(b.unsigned_abs());
                if (a ^ b) < 0 { (least as $int).wrapping_neg() } else { least.min(self.1 as _) as $int }
            }

            #[inline(always)]
            fn g(self, a: $int, b: $int, sum: u8) -> $int {
                let (plus, minus) = (b.saturating_add(a), b.saturating_sub(a));
                (if sum == 0 { plus } else { minus }).max(self.0).min(self.1)
            }
        }
    };
}
narrow!(i8);
narrow!(i16);

/// Sends, decodes and checks blocks of frames. Each thread has its own.
pub(super) trait Kernel: Send {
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
    llrs: Vec<[A::Llr; L]>,
    sums: Vec<[u8; L]>,
    /// The codewords, and then where the decoded ones differ.
    words: Vec<u64>,
}

/// The design's program in f, g and special nodes alone. Leaves and REP-SPC nodes are bit-equal to their
/// parts, precomputation to plain g, and computing LLRs for frozen bits to skipping them.
fn flat_program(design: &Design) -> Result<Vec<(Op, u8, u32)>> {
    let frozen = design.frozen()?;
    let mut policy = design.policy().clone();
    (policy.precompute, policy.pruning.skip_rate0) = (false, true);
    let mut flat = Vec::new();
    let mut push = |Instruction { op, node, .. }, base: u64| match op {
        Op::Store => {}
        Op::Decide(NodeKind::Leaf) => {
            let kind = if frozen[(base + node.offset) as usize] { NodeKind::Rate0 } else { NodeKind::Rate1 };
            flat.push((Op::Decide(kind), 0, (base + node.offset) as u32));
        }
        _ => flat.push((op, node.stage, (base + node.offset) as u32)),
    };
    for instruction in Program::new(design.code()?, &policy) {
        let (node, mut parts) = (instruction.node, Policy::default());
        match instruction.op {
            Op::Decide(NodeKind::Leaf) if node.stage > 0 => {}
            Op::Decide(NodeKind::RepSpc) => {
                let (mut rep, mut spc) = (NodeRule::new(NodeKind::Rep), NodeRule::new(NodeKind::Spc));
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
pub(super) fn check(design: &Design) -> Result<()> {
    let message = format!("error rates are measured up to N = 2^{MAX_LOG2}; lower the length");
    polar_core::Invalid::unless(design.length().log2() <= MAX_LOG2, "code.length", message)
        .map_err(|invalid| design.explain(invalid))
}

/// The kernel with the narrowest lanes that hold the design's LLRs.
pub(super) fn kernel(design: &Design, channel: Channel, isa: Isa) -> Result<Box<dyn Kernel>> {
    if !Isa::available().contains(&isa) {
        bail!("this CPU has no {isa:?}; leave the instruction set out");
    }
    let Some(fixed) = design.fixed_point() else {
        return match design.config.llr {
            LlrFormat::Exact => Batch::<_, 16>::boxed(Exact, design, channel, isa),
            _ => Batch::<_, 16>::boxed(MinSum, design, channel, isa),
        };
    };
    let fits = |bits: u8, terms: u64| {
        fixed.bits().1 <= bits && -fixed.channel_range().0 < 1 << (bits - 1) && design.length().get() <= terms
    };
    match fixed.plain_range() {
        Some((least, most)) if fits(8, i8::MAX_TERMS) => {
            Batch::<_, 64>::boxed(Narrow(least as i8, most as i8), design, channel, isa)
        }
        Some((least, most)) if fits(16, i16::MAX_TERMS) => {
            Batch::<_, 64>::boxed(Narrow(least as i16, most as i16), design, channel, isa)
        }
        _ => Batch::<_, 32>::boxed(fixed, design, channel, isa),
    }
}

/// The bits of lanes `first`.. as bytes.
#[inline(always)]
fn unpack<const L: usize>(word: u64, first: usize) -> [u8; L] {
    let mut bytes = [0; L];
    for (i, eight) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
        *eight = (word >> (first / 8 + i) & ONES).to_le_bytes();
    }
    bytes
}

#[inline(always)]
fn pack<const L: usize>(bytes: &[u8; L], first: usize) -> u64 {
    bytes
        .as_chunks()
        .0
        .iter()
        .enumerate()
        .fold(0, |word, (i, &eight)| word | u64::from_le_bytes(eight) << (first / 8 + i))
}

impl<A: Arithmetic<Llr: Neg<Output = A::Llr>>, const L: usize> Batch<A, L> {
    fn boxed(arithmetic: A, design: &Design, channel: Channel, isa: Isa) -> Result<Box<dyn Kernel>> {
        let length = design.length().get() as usize;
        Ok(Box::new(Self {
            isa,
            arithmetic,
            tie: design.config.tie,
            systematic: design.is_systematic(),
            program: flat_program(design)?,
            information: design.information_set()?,
            receiver: Receiver::new(design, channel)?,
            llrs: vec![[A::Llr::default(); L]; 2 * length],
            sums: vec![[0; L]; length],
            words: vec![0; length],
        }))
    }

    #[inline(always)]
    fn decode(&mut self) {
        let pe = self.arithmetic;
        for &(op, stage, offset) in &self.program {
            let (size, offset) = (1 << stage, offset as usize);
            let (below, above) = self.llrs.split_at_mut(2 * size);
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
                        for ((row, (a, b)), sums) in rows.zip(&self.sums[offset - size..]) {
                            *row = lanes(
                                #[inline(always)]
                                |lane| pe.g(a[lane], b[lane], sums[lane]),
                            );
                        }
                    }
                }
                Op::Decide(kind) => {
                    decode_special(self.tie, kind, own, &mut self.sums[offset..offset + size])
                }
                Op::Combine => {
                    let (left, right) = self.sums[offset..offset + size].split_at_mut(size / 2);
                    for (left, right) in left.iter_mut().zip(right) {
                        *left = lanes(
                            #[inline(always)]
                            |lane| left[lane] ^ right[lane],
                        );
                    }
                }
                _ => self.sums[offset..offset + size].fill([0; L]),
            }
        }
    }

    #[inline(always)]
    fn run(&mut self, seed: u64, block: u64) -> Option<[u32; BLOCK as usize]> {
        codewords(seed, block, &self.information, &mut self.words);
        let length = self.words.len();
        for first in (0..BLOCK as usize).step_by(L) {
            let mut random = Lanes::new(seed, Stream::Noise, block * BLOCK + first as u64);
            self.receiver.receive(
                &mut random,
                #[inline(always)]
                |position| unpack(self.words[position], first),
                &mut self.llrs[length..],
            );
            self.decode();
            for (word, sums) in self.words.iter_mut().zip(&self.sums) {
                *word ^= pack(sums, first);
            }
        }
        if self.words.iter().fold(0, |any, word| any | word) == 0 {
            return None;
        }
        if !self.systematic {
            encode(&mut self.words);
        }
        let mut errors = [0; BLOCK as usize];
        for &position in &self.information {
            let wrong = unpack::<{ BLOCK as usize }>(self.words[position as usize], 0);
            errors = lanes(
                #[inline(always)]
                |lane| errors[lane] + u32::from(wrong[lane]),
            );
        }
        Some(errors)
    }
}

/// A row built in registers, so that the compiler need not fear that it overlaps its sources.
#[inline(always)]
fn lanes<T: Copy + Default, const L: usize>(value: impl Fn(usize) -> T) -> [T; L] {
    let mut row = [T::default(); L];
    for (lane, slot) in row.iter_mut().enumerate() {
        *slot = value(lane);
    }
    row
}

impl<A: Arithmetic<Llr: Neg<Output = A::Llr>>, const L: usize> Kernel for Batch<A, L> {
    fn block(&mut self, seed: u64, block: u64) -> Option<[u32; BLOCK as usize]> {
        self.isa
            .run(
                #[inline(always)]
                || self.run(seed, block),
            )
            .flatten()
    }

    fn duplicate(&self) -> Box<dyn Kernel> {
        Box::new(self.clone())
    }
}

//! Decoders that take a whole node: LLRs in, the node's codeword out.
//!
//! The special nodes are written over `L` frames at once and without branches on the data, so the
//! stepped machine (`L` = 1) and the SIMD path share them.

use std::array::from_fn;

use crate::{Arithmetic, Llr, NodeKind, Tie};

/// Decodes one frame's node into `bits`. `frozen` is the node's part of the mask.
#[inline(always)]
pub fn decode_node<A: Arithmetic>(
    arithmetic: A,
    tie: Tie,
    kind: NodeKind,
    llrs: &[A::Llr],
    frozen: &[bool],
    bits: &mut [u8],
) {
    match kind {
        NodeKind::Leaf if llrs.len() == 1 => bits[0] = tie.decide(llrs[0]) & u8::from(!frozen[0]),
        NodeKind::Leaf => decode_halves(arithmetic, tie, [NodeKind::Leaf; 2], llrs, frozen, bits),
        NodeKind::RepSpc => decode_halves(
            arithmetic,
            tie,
            [NodeKind::Rep, NodeKind::Spc],
            llrs,
            frozen,
            bits,
        ),
        _ => decode_special::<_, 1>(tie, kind, llrs.as_chunks().0, bits.as_chunks_mut().0),
    }
}

/// One step of SC: f, the left half, g, the right half.
fn decode_halves<A: Arithmetic>(
    arithmetic: A,
    tie: Tie,
    halves: [NodeKind; 2],
    llrs: &[A::Llr],
    frozen: &[bool],
    bits: &mut [u8],
) {
    let half = llrs.len() / 2;
    let (left, right) = bits.split_at_mut(half);
    let mut child: Vec<_> = (0..half)
        .map(|i| arithmetic.f(llrs[i], llrs[half + i]))
        .collect();
    decode_node(arithmetic, tie, halves[0], &child, &frozen[..half], left);
    (0..half).for_each(|i| child[i] = arithmetic.g(llrs[i], llrs[half + i], left[i]));
    decode_node(arithmetic, tie, halves[1], &child, &frozen[half..], right);
    left.iter_mut()
        .zip(right)
        .for_each(|(left, right)| *left ^= *right);
}

/// Writes the maximum-likelihood codeword of `L` frames' nodes. Sums do not saturate, and of equally
/// weak LLRs the first is flipped.
///
/// # Panics
/// For `Leaf` and `RepSpc`, which are made of f and g: use [`decode_node`].
#[inline(always)]
pub fn decode_special<T: Llr, const L: usize>(
    tie: Tie,
    kind: NodeKind,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    match kind {
        NodeKind::Rate0 => bits.fill([0; L]),
        NodeKind::Rate1 => {
            for (bits, llrs) in bits.iter_mut().zip(llrs) {
                for lane in 0..L {
                    bits[lane] = tie.decide(llrs[lane]);
                }
            }
        }
        NodeKind::Rep => repeated(
            llrs,
            bits,
            #[inline(always)]
            |[sum]| [tie.decide(sum)],
        ),
        NodeKind::Type1 => repeated(llrs, bits, |sums: [_; 2]| sums.map(|sum| tie.decide(sum))),
        NodeKind::Type2 => repeated(llrs, bits, |sums| parity_of_four(tie, sums).0),
        NodeKind::Type5 => repeated(llrs, bits, |sums| hamming(tie, sums)),
        NodeKind::Spc => interleaved::<T, L, 1>(tie, llrs, bits),
        NodeKind::Type3 => interleaved::<T, L, 2>(tie, llrs, bits),
        NodeKind::Type4 => interleaved::<T, L, 4>(tie, llrs, bits),
        NodeKind::Leaf | NodeKind::RepSpc => panic!("{kind:?} needs the PEs' arithmetic"),
    }
}

/// A short code of length `M`, repeated: add the copies, decode once, and repeat the answer.
#[inline(always)]
fn repeated<T: Llr, const L: usize, const M: usize>(
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
    decode: impl Fn([T::Sum; M]) -> [u8; M],
) {
    let mut sums = [[T::Sum::default(); L]; M];
    for (i, llrs) in llrs.iter().enumerate() {
        for lane in 0..L {
            sums[i % M][lane] = sums[i % M][lane] + llrs[lane].widen();
        }
    }
    let mut word = [[0; L]; M];
    for lane in 0..L {
        let decided = decode(from_fn(|i| sums[i][lane]));
        for i in 0..M {
            word[i][lane] = decided[i];
        }
    }
    for (i, bits) in bits.iter_mut().enumerate() {
        *bits = word[i % M];
    }
}

/// The arithmetic of an accumulator.
trait Sum:
    Copy + Default + PartialOrd + std::ops::Add<Output = Self> + std::ops::Neg<Output = Self>
{
    #[inline(always)]
    fn signed(self, bit: u8) -> Self {
        if bit == 0 { self } else { -self }
    }
}
impl<S: Copy + Default + PartialOrd + std::ops::Add<Output = S> + std::ops::Neg<Output = S>> Sum
    for S
{
}

/// The best even-weight word of length 4, and its correlation with the LLRs.
fn parity_of_four<S: Sum>(tie: Tie, llrs: [S; 4]) -> ([u8; 4], S) {
    let mut bits = llrs.map(|llr| tie.decide(llr));
    let magnitude = |i: usize| llrs[i].signed(bits[i]);
    let weakest = (1..4).fold(0, |weakest, i| {
        if magnitude(i) < magnitude(weakest) {
            i
        } else {
            weakest
        }
    });
    bits[weakest] ^= bits[0] ^ bits[1] ^ bits[2] ^ bits[3];
    (
        bits,
        (0..4).fold(S::default(), |total, i| total + llrs[i].signed(bits[i])),
    )
}

/// The (8, 4) code `11101000`: try both values of the repeated bit, and keep the better.
fn hamming<S: Sum>(tie: Tie, llrs: [S; 8]) -> [u8; 8] {
    let tried =
        [0, 1].map(|bit| parity_of_four(tie, from_fn(|i| llrs[4 + i] + llrs[i].signed(bit))));
    let bit = tie.decide(tried[0].1 + -tried[1].1);
    from_fn(|i| tried[usize::from(bit)].0[i % 4] ^ (bit & u8::from(i < 4)))
}

/// `M` interleaved parity checks. Their parity is even, or for `M` = 4 common to all.
#[inline(always)]
fn interleaved<T: Llr, const L: usize, const M: usize>(
    tie: Tie,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    let mut odd = [[0; L]; M];
    let mut weakest: [[T; L]; M] = from_fn(|i| llrs[i]);
    for (i, llrs) in llrs.iter().enumerate() {
        let (mut parity, mut least) = (odd[i % M], weakest[i % M]);
        for lane in 0..L {
            parity[lane] ^= tie.decide(llrs[lane]);
            least[lane] = if llrs[lane].magnitude() < least[lane].magnitude() {
                llrs[lane]
            } else {
                least[lane]
            };
        }
        (odd[i % M], weakest[i % M]) = (parity, least);
    }
    if M == 4 {
        for lane in 0..L {
            let vote = |i: usize| {
                weakest[i][lane]
                    .widen()
                    .signed(tie.decide(weakest[i][lane]) ^ odd[i][lane])
            };
            let common = tie.decide((1..M).fold(vote(0), |total, i| total + vote(i)));
            odd.iter_mut().for_each(|odd| odd[lane] ^= common);
        }
    }
    for (i, (bits, llrs)) in bits.iter_mut().zip(llrs).enumerate() {
        let (mut parity, least) = (odd[i % M], weakest[i % M]);
        let mut decided = [0; L];
        for lane in 0..L {
            let flip = parity[lane] & u8::from(llrs[lane].magnitude() == least[lane].magnitude());
            decided[lane] = tie.decide(llrs[lane]) ^ flip;
            parity[lane] ^= flip;
        }
        (*bits, odd[i % M]) = (decided, parity);
    }
}

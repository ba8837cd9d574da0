//! The parts that node decoders are made of: LLRs in, a codeword out.
//!
//! They are written over `L` frames at once and without branches on the data, so the
//! stepped machine (`L` = 1) and the SIMD path share them.

use std::array::from_fn;

use crate::{Llr, Tie};

/// Decides each bit by the sign of its own LLR.
#[inline(always)]
pub(crate) fn signs<T: Llr, const L: usize>(tie: Tie, llrs: &[[T; L]], bits: &mut [[u8; L]]) {
    for (bits, llrs) in bits.iter_mut().zip(llrs) {
        for lane in 0..L {
            bits[lane] = tie.decide(llrs[lane]);
        }
    }
}

/// Decodes a node whose codeword is a short code of length `M`, repeated. The LLRs of the copies
/// are added, the short code is decoded once, and its answer is repeated.
#[inline(always)]
pub(crate) fn repeated<T: Llr, const L: usize, const M: usize>(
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
    let mut codeword = [[0; L]; M];
    for lane in 0..L {
        let decided = decode(from_fn(|i| sums[i][lane]));
        for i in 0..M {
            codeword[i][lane] = decided[i];
        }
    }
    for (i, bits) in bits.iter_mut().enumerate() {
        *bits = codeword[i % M];
    }
}

/// The arithmetic of an accumulator.
pub(crate) trait Sum:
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

/// A codeword of four bits that has been decoded.
pub(crate) struct CodewordOfFour<S> {
    pub(crate) bits: [u8; 4],
    /// How well the codeword agrees with the LLRs: their sum, with each negated where its bit is 1.
    correlation: S,
}

/// The likeliest codeword of length 4 that has even parity.
pub(crate) fn parity_of_four<S: Sum>(tie: Tie, llrs: [S; 4]) -> CodewordOfFour<S> {
    let mut bits = llrs.map(|llr| tie.decide(llr));
    let magnitude = |i: usize| llrs[i].signed(bits[i]);
    let mut weakest = 0;
    for i in 1..4 {
        if magnitude(i) < magnitude(weakest) {
            weakest = i;
        }
    }
    bits[weakest] ^= bits[0] ^ bits[1] ^ bits[2] ^ bits[3];

    let mut correlation = S::default();
    for i in 0..4 {
        correlation = correlation + llrs[i].signed(bits[i]);
    }
    CodewordOfFour { bits, correlation }
}

/// Decodes the (8, 4) code `11101000`. It tries both values of the repeated bit, and keeps the better.
pub(crate) fn hamming<S: Sum>(tie: Tie, llrs: [S; 8]) -> [u8; 8] {
    let given = |bit| parity_of_four(tie, from_fn(|i| llrs[4 + i] + llrs[i].signed(bit)));
    let given_zero = given(0);
    let given_one = given(1);
    let bit = tie.decide(given_zero.correlation + -given_one.correlation);
    let right = if bit == 0 {
        given_zero.bits
    } else {
        given_one.bits
    };
    from_fn(|i| if i < 4 { right[i] ^ bit } else { right[i - 4] })
}

/// Decodes a node that is `M` interleaved parity checks. Each check has even parity, except that
/// for `M` = 4 the checks share one parity, which may be odd.
#[inline(always)]
pub(crate) fn interleaved<T: Llr, const L: usize, const M: usize>(
    tie: Tie,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    let mut odd = [[0; L]; M];
    let mut weakest: [[T; L]; M] = from_fn(|i| llrs[i]);
    for (i, llrs) in llrs.iter().enumerate() {
        // Copies keep the rows in registers.
        let mut parity = odd[i % M];
        let mut least = weakest[i % M];
        for lane in 0..L {
            parity[lane] ^= tie.decide(llrs[lane]);
            least[lane] = if llrs[lane].magnitude() < least[lane].magnitude() {
                llrs[lane]
            } else {
                least[lane]
            };
        }
        odd[i % M] = parity;
        weakest[i % M] = least;
    }
    if M == 4 {
        for lane in 0..L {
            // Each check votes for the parity that it has, with the cost of changing that.
            let vote = |check: usize| {
                let llr = weakest[check][lane];
                llr.widen().signed(tie.decide(llr) ^ odd[check][lane])
            };
            let common = tie.decide(vote(0) + vote(1) + vote(2) + vote(3));
            for parity in &mut odd {
                parity[lane] ^= common;
            }
        }
    }
    for (i, (bits, llrs)) in bits.iter_mut().zip(llrs).enumerate() {
        let mut parity = odd[i % M];
        let least = weakest[i % M];
        let mut decided = [0; L];
        for lane in 0..L {
            let flip = parity[lane] & u8::from(llrs[lane].magnitude() == least[lane].magnitude());
            decided[lane] = tie.decide(llrs[lane]) ^ flip;
            parity[lane] ^= flip;
        }
        *bits = decided;
        odd[i % M] = parity;
    }
}

//! The primitives that node decoders are made of: hard decisions, folds, Wagner's rule, and the best of several
//! candidates.
//!
//! A *row* holds one position of `L` frames. The primitives work on rows, and without branches on the data, so
//! the stepped machine (`L` = 1) and the SIMD path share them.

#![expect(
    clippy::needless_range_loop,
    reason = "a lane is an index into several rows"
)]

use std::ops::{Add, Neg};

use crate::{Llr, Tie};

/// The arithmetic of an accumulator.
pub(super) trait Sum:
    Copy + Default + PartialOrd + Add<Output = Self> + Neg<Output = Self>
{
    /// The number itself if `bit` is 0, and its negation if `bit` is 1.
    #[inline(always)]
    fn signed(self, bit: u8) -> Self {
        if bit == 0 { self } else { -self }
    }

    /// The nearest number from −`limit` to `limit`, if there is a limit.
    #[inline(always)]
    fn within(self, limit: Option<Self>) -> Self {
        match limit {
            Some(most) if self > most => most,
            Some(most) if self < -most => -most,
            _ => self,
        }
    }
}

impl<S: Copy + Default + PartialOrd + Add<Output = S> + Neg<Output = S>> Sum for S {}

/// Decides each bit by the sign of its own LLR.
#[inline(always)]
pub(super) fn signs<T: Copy + Default + PartialOrd, const L: usize>(
    tie: Tie,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    for (bits, llrs) in bits.iter_mut().zip(llrs) {
        for lane in 0..L {
            bits[lane] = tie.decide(llrs[lane]);
        }
    }
}

/// Adds the blocks of `llrs` to `sums`, in order. A block is as long as `sums`, which is a power of two.
#[inline(always)]
pub(super) fn fold_blocks<T: Llr, const L: usize>(llrs: &[[T; L]], sums: &mut [[T::Sum; L]]) {
    let last_place = sums.len() - 1;
    for (i, llrs) in llrs.iter().enumerate() {
        let sums = &mut sums[i & last_place];
        for lane in 0..L {
            sums[lane] = sums[lane] + llrs[lane].widen();
        }
    }
}

/// Folds the two halves of `whole` into `sums`, given that every bit of the left child's codeword is `bit`.
#[inline(always)]
pub(super) fn fold_halves<S: Sum, const L: usize>(
    whole: &[[S; L]],
    bit: u8,
    limit: Option<S>,
    sums: &mut [[S; L]],
) {
    let (lower, upper) = whole.split_at(sums.len());
    for ((sums, lower), upper) in sums.iter_mut().zip(lower).zip(upper) {
        for lane in 0..L {
            sums[lane] = (upper[lane] + lower[lane].signed(bit)).within(limit);
        }
    }
}

/// The state of one parity check, for each frame.
#[derive(Clone, Copy)]
pub(super) struct Check<T, const L: usize> {
    /// 1 where the hard decisions break the check.
    is_broken: [u8; L],
    /// The check's first LLR of the least magnitude.
    weakest: [T; L],
}

impl<T: Copy + Default + PartialOrd, const L: usize> Check<T, L> {
    /// A check whose first LLRs are `first`, before any LLR has been taken.
    #[inline(always)]
    pub(super) fn new(first: [T; L]) -> Self {
        Self {
            is_broken: [0; L],
            weakest: first,
        }
    }
}

/// The first half of Wagner's rule: finds the parity and the weakest LLR of each of the interleaved `checks`.
#[inline(always)]
pub(super) fn find_weakest<T: Copy + Default + PartialOrd, M: PartialOrd, const L: usize>(
    tie: Tie,
    llrs: &[[T; L]],
    magnitude: impl Fn(T) -> M,
    checks: &mut [Check<T, L>],
) {
    let last_place = checks.len() - 1;
    for (i, llrs) in llrs.iter().enumerate() {
        // A copy keeps the rows in registers.
        let mut check = checks[i & last_place];
        for lane in 0..L {
            check.is_broken[lane] ^= tie.decide(llrs[lane]);
            check.weakest[lane] = if magnitude(llrs[lane]) < magnitude(check.weakest[lane]) {
                llrs[lane]
            } else {
                check.weakest[lane]
            };
        }
        checks[i & last_place] = check;
    }
}

/// Chooses the one parity that all `checks` share. Each votes for the parity that it has, with the cost of
/// changing that.
#[inline(always)]
pub(super) fn share_parity<T: Copy + Default + PartialOrd, S: Sum, const L: usize>(
    tie: Tie,
    widen: impl Fn(T) -> S,
    checks: &mut [Check<T, L>],
) {
    let mut votes = [S::default(); L];
    for check in checks.iter() {
        for lane in 0..L {
            let llr = check.weakest[lane];
            votes[lane] = votes[lane] + widen(llr).signed(tie.decide(llr) ^ check.is_broken[lane]);
        }
    }
    for check in checks {
        for lane in 0..L {
            check.is_broken[lane] ^= tie.decide(votes[lane]);
        }
    }
}

/// The second half of Wagner's rule: takes the hard decisions, and flips the weakest bit of each broken check.
#[inline(always)]
pub(super) fn flip_weakest<T: Copy + Default + PartialOrd, M: PartialOrd, const L: usize>(
    tie: Tie,
    llrs: &[[T; L]],
    magnitude: impl Fn(T) -> M,
    checks: &mut [Check<T, L>],
    bits: &mut [[u8; L]],
) {
    let last_place = checks.len() - 1;
    for (i, (bits, llrs)) in bits.iter_mut().zip(llrs).enumerate() {
        let mut check = checks[i & last_place];
        let mut decided = [0; L];
        for lane in 0..L {
            let is_weakest = magnitude(llrs[lane]) == magnitude(check.weakest[lane]);
            let flip = check.is_broken[lane] & u8::from(is_weakest);
            decided[lane] = tie.decide(llrs[lane]) ^ flip;
            check.is_broken[lane] ^= flip;
        }
        *bits = decided;
        checks[i & last_place] = check;
    }
}

/// Keeps the best of several candidates, for each frame. The best has the greatest *correlation*, which is the
/// sum of the LLRs with each negated where the candidate's bit is 1.
pub(super) struct Best<S, const L: usize> {
    tie: Tie,
    correlations: Option<[S; L]>,
    /// The number of each frame's best candidate so far.
    pub(super) numbers: [u64; L],
}

impl<S: Sum, const L: usize> Best<S, L> {
    #[inline(always)]
    pub(super) fn new(tie: Tie) -> Self {
        Self {
            tie,
            correlations: None,
            numbers: [0; L],
        }
    }

    /// Takes the next candidate, and returns 1 for each frame in which it is the best so far. Of equal
    /// candidates, `Tie::Zero` keeps the earlier, and `Tie::One` the later.
    #[inline(always)]
    pub(super) fn offer(&mut self, number: u64, correlations: [S; L]) -> [u8; L] {
        let mut is_best = [1; L];
        if let Some(best) = &self.correlations {
            for lane in 0..L {
                is_best[lane] = self.tie.decide(best[lane] + -correlations[lane]);
            }
        }
        let best = self.correlations.get_or_insert(correlations);
        for lane in 0..L {
            if is_best[lane] == 1 {
                best[lane] = correlations[lane];
                self.numbers[lane] = number;
            }
        }
        is_best
    }
}

//! Converts between frames that follow each other, and rows that have one lane for each frame.
//!
//! A perfect shuffle moves the top bit of every index to the bottom, so log2(lanes) shuffles
//! transpose. The compiler vectorises a shuffle, which it cannot do for a loop with a stride.

use super::noise::Lane;
use super::numbers::Numbers;
use super::quantiser::{Flaws, Quantiser};
use crate::simd::{Shuffle, Work};

#[inline(always)]
fn interleave<T: Copy>(from: &[T], to: &mut [T]) {
    let (first, second) = from.split_at(from.len() / 2);
    for ((pair, &even), &odd) in to.as_chunks_mut().0.iter_mut().zip(first).zip(second) {
        *pair = [even, odd];
    }
}

#[inline(always)]
fn separate<T: Copy>(from: &[T], to: &mut [T]) {
    let (first, second) = to.split_at_mut(to.len() / 2);
    for ((&[even, odd], first), second) in from.as_chunks().0.iter().zip(first).zip(second) {
        *first = even;
        *second = odd;
    }
}

/// Turns rows of `lanes` values into that many frames. The result is in `rows`.
#[inline(always)]
pub(crate) fn rows_to_frames(rows: &mut Vec<u8>, spare: &mut Vec<u8>, lanes: usize) {
    spare.resize(rows.len(), 0);
    for _ in 0..lanes.ilog2() {
        separate(rows, spare);
        std::mem::swap(rows, spare);
    }
}

/// Quantises up to `lanes` frames, and puts each in its lane of `rows`. Any other lane gets zeros.
pub(crate) struct Load<'a, T> {
    pub(crate) numbers: Numbers<'a>,
    pub(crate) quantiser: Quantiser,
    pub(crate) lanes: usize,
    pub(crate) rows: &'a mut [T],
    pub(crate) spare: &'a mut Vec<T>,
}

impl<T: Lane> Work for Load<'_, T> {
    type Output = Flaws;

    #[inline(always)]
    fn run(self, _: impl Shuffle) -> Flaws {
        self.spare.resize(self.rows.len(), T::default());
        let rounds = self.lanes.ilog2();
        let mut from = self.rows;
        let mut to = self.spare.as_mut_slice();
        // The last round must write to the rows.
        if rounds % 2 == 1 {
            std::mem::swap(&mut from, &mut to);
        }

        let quantiser = self.quantiser;
        let flaws = match self.numbers {
            Numbers::I8(numbers) => quantiser.integers(numbers, from),
            Numbers::I16(numbers) => quantiser.integers(numbers, from),
            Numbers::I32(numbers) => quantiser.integers(numbers, from),
            Numbers::I64(numbers) => quantiser.reals(numbers, |number| number as f64, from),
            Numbers::F32(numbers) => quantiser.reals(numbers, f64::from, from),
            Numbers::F64(numbers) => quantiser.reals(numbers, f64::from, from),
        };
        from[self.numbers.count()..].fill(T::default());
        for _ in 0..rounds {
            interleave(from, to);
            std::mem::swap(&mut from, &mut to);
        }
        flaws
    }
}

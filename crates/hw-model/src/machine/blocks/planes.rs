//! Storage for LLRs, with room for the candidates of precomputation beside each.

use std::ops::Range;

/// A run of cells that each hold an LLR, and under precomputation the two candidates of g beside it.
#[derive(Clone, Debug)]
pub(crate) struct Planes<T> {
    pub(crate) llrs: Vec<T>,
    /// The results of g for a partial sum of 0 and of 1. They exist only under precomputation.
    pub(crate) candidates: Option<[Vec<T>; 2]>,
}

/// Copies `from` into `to`. Most chunks are one or two LLRs, for which a call of `memcpy` costs
/// more than the copy.
#[inline(always)]
pub(crate) fn copy<T: Copy>(to: &mut [T], from: &[T]) {
    match (to, from) {
        ([a], [b]) => *a = *b,
        ([a, b], [c, d]) => [*a, *b] = [*c, *d],
        (to, from) => to.copy_from_slice(from),
    }
}

impl<T: Copy + Default> Planes<T> {
    pub(crate) fn new(cells: usize, precompute: bool) -> Self {
        let plane = || vec![T::default(); cells];
        Self {
            llrs: plane(),
            candidates: precompute.then(|| [plane(), plane()]),
        }
    }

    /// Copies `cells` of `other` to here, from cell `first` on.
    #[inline(always)]
    pub(crate) fn copy_from(&mut self, first: usize, other: &Self, cells: Range<usize>) {
        let own = first..first + cells.len();
        copy(&mut self.llrs[own.clone()], &other.llrs[cells.clone()]);
        if let (Some(to), Some(from)) = (&mut self.candidates, &other.candidates) {
            for (to, from) in to.iter_mut().zip(from) {
                copy(&mut to[own.clone()], &from[cells.clone()]);
            }
        }
    }

    /// Puts in place of each LLR, from cell `first` on, the candidate that a partial sum chooses.
    pub(crate) fn select(&mut self, first: usize, sums: &[u8]) {
        if let Some(candidates) = &self.candidates {
            for (cell, &sum) in (first..).zip(sums) {
                self.llrs[cell] = candidates[usize::from(sum)][cell];
            }
        }
    }

    /// Makes the choice that [`Self::select`] makes, but puts the candidates into `chosen`.
    pub(crate) fn select_into(&self, first: usize, sums: &[u8], chosen: &mut [T]) {
        if let Some(candidates) = &self.candidates {
            for (index, &sum) in sums.iter().enumerate() {
                chosen[index] = candidates[usize::from(sum)][first + index];
            }
        }
    }

    fn each_mut(&mut self) -> impl Iterator<Item = &mut Vec<T>> {
        self.candidates.iter_mut().flatten().chain([&mut self.llrs])
    }

    #[cold]
    pub(crate) fn grow(&mut self, cells: usize) {
        for plane in self.each_mut() {
            plane.resize(cells, T::default());
        }
    }

    pub(crate) fn move_to_start(&mut self, cells: Range<usize>) {
        for plane in self.each_mut() {
            plane.copy_within(cells.clone(), 0);
        }
    }

    pub(crate) fn rotate_left(&mut self, cells: Range<usize>, by: usize) {
        for plane in self.each_mut() {
            plane[cells.clone()].rotate_left(by);
        }
    }
}

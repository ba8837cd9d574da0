//! The partial-sum unit. Each stage keeps the codewords of its newest left and right node.

use std::ops::Range;

use polar_core::Node;

use super::planes::copy;

/// Where a node's partial sums are kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SumsPlace {
    pub(crate) stage: u8,
    pub(crate) is_right: bool,
}

impl From<Node> for SumsPlace {
    fn from(node: Node) -> Self {
        Self {
            stage: node.stage,
            is_right: node.is_right(),
        }
    }
}

impl SumsPlace {
    #[inline(always)]
    pub(crate) fn left(stage: u8) -> Self {
        Self {
            stage,
            is_right: false,
        }
    }
}

/// The partial sums of all slots.
#[derive(Clone, Debug)]
pub(crate) struct PartialSumUnit {
    paths: usize,
    /// The codewords, stage after stage. Each stage has every slot's left node, and then every
    /// slot's right node.
    bits: Vec<u8>,
}

impl PartialSumUnit {
    pub(crate) fn new(root_stage: u8, paths: usize) -> Self {
        Self {
            paths,
            bits: vec![0; (3 * paths) << root_stage],
        }
    }

    #[inline(always)]
    fn cells(&self, place: SumsPlace, slot: usize) -> Range<usize> {
        let first = ((2 + usize::from(place.is_right)) * self.paths + slot) << place.stage;
        first..first + (1 << place.stage)
    }

    #[inline(always)]
    pub(crate) fn get(&self, place: SumsPlace, slot: usize) -> &[u8] {
        &self.bits[self.cells(place, slot)]
    }

    /// Stores a slot's part of `codewords` as the partial sums at `place`.
    #[inline(always)]
    pub(crate) fn store(&mut self, place: SumsPlace, slot: usize, codewords: &[u8]) {
        let cells = self.cells(place, slot);
        copy(
            &mut self.bits[cells],
            &codewords[slot << place.stage..][..1 << place.stage],
        );
    }

    pub(crate) fn store_zeros(&mut self, place: SumsPlace, slot: usize) {
        let cells = self.cells(place, slot);
        self.bits[cells].fill(0);
    }

    /// Makes a node's partial sums from those of its children. The left child's sums are in `left_slot`.
    #[inline(always)]
    pub(crate) fn combine(&mut self, place: SumsPlace, slot: usize, left_slot: usize) {
        let stage = place.stage - 1;
        let left = self.cells(SumsPlace::left(stage), left_slot);
        let right = self.cells(
            SumsPlace {
                stage,
                is_right: true,
            },
            slot,
        );
        let own = self.cells(place, slot);
        let (below, above) = self.bits.split_at_mut(own.start);
        match (&below[left], &below[right], &mut above[..own.len()]) {
            ([left], [right], [lower, upper]) => [*lower, *upper] = [left ^ right, *right],
            (left, right, own) => {
                let (lower, upper) = own.split_at_mut(left.len());
                for (lower, (left, right)) in lower.iter_mut().zip(left.iter().zip(right)) {
                    *lower = left ^ right;
                }
                copy(upper, right);
            }
        }
    }
}

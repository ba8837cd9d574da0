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

    /// Stage s has bits 2·2^s to 4·2^s: the left node's, and then the right node's.
    #[inline(always)]
    fn cells(self) -> Range<usize> {
        let first = (2 + usize::from(self.is_right)) << self.stage;
        first..first + (1 << self.stage)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PartialSumUnit {
    bits: Vec<u8>,
}

impl PartialSumUnit {
    pub(crate) fn new(root_stage: u8) -> Self {
        Self {
            bits: vec![0; SumsPlace::left(root_stage).cells().end],
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, place: SumsPlace) -> &[u8] {
        &self.bits[place.cells()]
    }

    /// Takes the start of `codeword`.
    #[inline(always)]
    pub(crate) fn store(&mut self, place: SumsPlace, codeword: &[u8]) {
        copy(&mut self.bits[place.cells()], &codeword[..1 << place.stage]);
    }

    pub(crate) fn store_zeros(&mut self, place: SumsPlace) {
        self.bits[place.cells()].fill(0);
    }

    /// Makes a node's partial sums from those of its children.
    #[inline(always)]
    pub(crate) fn combine(&mut self, place: SumsPlace) {
        let size = 1 << place.stage;
        let (below, own) = self.bits.split_at_mut(place.cells().start);
        let own = &mut own[..size];
        match (&below[size..2 * size], own) {
            ([left, right], [lower, upper]) => [*lower, *upper] = [left ^ right, *right],
            (children, own) => {
                let (left, right) = children.split_at(size / 2);
                let (lower, upper) = own.split_at_mut(size / 2);
                for (lower, (left, right)) in lower.iter_mut().zip(left.iter().zip(right)) {
                    *lower = left ^ right;
                }
                copy(upper, right);
            }
        }
    }
}

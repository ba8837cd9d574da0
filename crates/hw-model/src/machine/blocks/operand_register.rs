//! The register between the banks and their users. It gathers the words of one chunk, and a PE or
//! node unit gets nothing else.

use polar_core::Llr;

use super::planes::Planes;

/// The operand register of one slot.
#[derive(Clone, Debug)]
pub(crate) struct OperandRegister<T> {
    /// The chunk's LLRs from the lower half of the node, and then those from the upper half.
    pub(crate) cells: Planes<T>,
}

impl<T: Llr> OperandRegister<T> {
    pub(crate) fn new(length: usize, precompute: bool) -> Self {
        Self {
            cells: Planes::new(length, precompute),
        }
    }

    /// The lower and the upper LLRs of a chunk of `count` pairs.
    #[inline(always)]
    pub(crate) fn pairs(&self, count: usize) -> [&[T]; 2] {
        let (lower, upper) = self.cells.llrs[..2 * count].split_at(count);
        [lower, upper]
    }

    /// Chooses among the candidates of `count` pairs from pair `first`, by the left sibling's sums.
    pub(crate) fn select(&mut self, first: usize, count: usize, sums: &[u8]) {
        let half = sums.len() / 2;
        self.cells.select(0, &sums[first..first + count]);
        if half > 0 {
            self.cells
                .select(count, &sums[half + first..half + first + count]);
        }
    }
}

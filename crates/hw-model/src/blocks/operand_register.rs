//! The register between the banks and their users. It gathers the words of one chunk, and a PE or
//! node unit gets nothing else.

use polar_core::{Llr, Node};

use super::llr_banks::Found;
use super::order::Transfer;
use super::planes::Planes;
use crate::Fault;

/// The LLRs of one chunk.
pub(crate) struct Operands<'a, T> {
    /// From the lower half of the node.
    pub(crate) lower: &'a [T],
    /// From its upper half. A single bit has none.
    pub(crate) upper: &'a [T],
    /// Whether one of them was read in the first cycle that allows it.
    pub(crate) any_fresh: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct OperandRegister<T> {
    slots: Planes<T>,
    /// Whose LLRs it is gathering.
    node: Node,
    gathered: usize,
    any_fresh: bool,
}

impl<T: Llr> OperandRegister<T> {
    pub(crate) fn new(root: Node, precompute: bool) -> Self {
        Self {
            slots: Planes::new(root.size() as usize, precompute),
            node: root,
            gathered: 0,
            any_fresh: false,
        }
    }

    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        self.gathered = 0;
        self.any_fresh = false;
    }

    #[inline(always)]
    pub(crate) fn gather(&mut self, transfer: &Transfer, found: Found<T>) {
        if self.node != transfer.node {
            self.node = transfer.node;
            self.reset();
        }
        self.gathered += found.cells.len();
        self.any_fresh |= found.is_fresh;
        self.slots
            .copy_from(transfer.piece.slot as usize, found.planes, found.cells);
    }

    /// Chooses among the candidates of `count` pairs from pair `first`, by the left sibling's sums.
    pub(crate) fn select(&mut self, first: usize, count: usize, sums: &[u8]) {
        let half = sums.len() / 2;
        self.slots.select(0, &sums[first..first + count]);
        if half > 0 {
            self.slots
                .select(count, &sums[half + first..half + first + count]);
        }
    }

    /// Gives out `count` pairs of `node`, which must be just what was gathered.
    #[inline(always)]
    pub(crate) fn take(
        &mut self,
        node: Node,
        count: usize,
        cycle: u64,
    ) -> Result<Operands<'_, T>, Fault> {
        let llrs = if node.stage == 0 { 1 } else { 2 * count };
        if self.node != node || self.gathered != llrs {
            return Err(Fault::LlrsNotRead(cycle, node));
        }
        let any_fresh = self.any_fresh;
        self.reset();
        let (lower, upper) = self.slots.llrs[..llrs].split_at(count);
        Ok(Operands {
            lower,
            upper,
            any_fresh,
        })
    }
}

//! The partial-sum unit. Each stage keeps the codewords of its newest left and right node.

use std::ops::Range;

use polar_core::Node;

use super::planes::copy;
use crate::Fault;

/// No node has this offset.
const NOBODY: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(crate) struct PartialSumUnit {
    bits: Vec<u8>,
    /// By [`slot`]: the offset of the node whose sums are there.
    owners: Vec<u64>,
}

#[inline(always)]
fn slot(node: Node) -> usize {
    2 * usize::from(node.stage) + usize::from(node.is_right())
}

/// Stage s has bits 2·2^s to 4·2^s: the left node's, and then the right node's.
#[inline(always)]
fn cells(node: Node) -> Range<usize> {
    let size = node.size() as usize;
    let first = (2 + usize::from(node.is_right())) * size;
    first..first + size
}

impl PartialSumUnit {
    pub(crate) fn new(root: Node) -> Self {
        Self {
            bits: vec![0; cells(root).end],
            owners: vec![NOBODY; slot(root) + 1],
        }
    }

    pub(crate) fn reset(&mut self) {
        self.owners.fill(NOBODY);
    }

    /// What lies in the place of `node`, whoever put it there.
    pub(crate) fn peek(&self, node: Node) -> &[u8] {
        &self.bits[cells(node)]
    }

    /// The partial sums of `node`, which must exist.
    #[inline(always)]
    pub(crate) fn get(&self, node: Node, cycle: u64) -> Result<&[u8], Fault> {
        if self.owners[slot(node)] == node.offset {
            Ok(self.peek(node))
        } else {
            Err(Fault::SumsNotReady(cycle, node))
        }
    }

    #[inline(always)]
    pub(crate) fn store(&mut self, node: Node, codeword: &[u8]) {
        copy(&mut self.bits[cells(node)], codeword);
        self.owners[slot(node)] = node.offset;
    }

    pub(crate) fn store_zeros(&mut self, node: Node) {
        self.bits[cells(node)].fill(0);
        self.owners[slot(node)] = node.offset;
    }

    /// Makes the partial sums of `node` from those of its children.
    #[inline(always)]
    pub(crate) fn combine(&mut self, node: Node, cycle: u64) -> Result<(), Fault> {
        let [left, right] = node.children();
        self.get(left, cycle)?;
        self.get(right, cycle)?;
        let (below, own) = self.bits.split_at_mut(cells(node).start);
        let (lower, upper) = own[..node.size() as usize].split_at_mut(left.size() as usize);
        let children = below[cells(left)].iter().zip(&below[cells(right)]);
        for ((lower, upper), (left, right)) in lower.iter_mut().zip(upper).zip(children) {
            *lower = left ^ right;
            *upper = *right;
        }
        self.owners[slot(node)] = node.offset;
        Ok(())
    }
}

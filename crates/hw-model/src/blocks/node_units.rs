//! The units that decide nodes. One node is decided at a time, so they share an input and an output.

use polar_core::{Arithmetic, NodeKind, Tie, decode_node};

use super::planes::copy;

#[derive(Clone, Debug)]
pub(crate) struct NodeUnits<A: Arithmetic> {
    arithmetic: A,
    tie: Tie,
    /// The node's LLRs, from the first cell on.
    pub(crate) input: Vec<A::Llr>,
    /// Its codeword.
    pub(crate) output: Vec<u8>,
}

impl<A: Arithmetic> NodeUnits<A> {
    pub(crate) fn new(arithmetic: A, tie: Tie, length: usize) -> Self {
        Self {
            arithmetic,
            tie,
            input: vec![A::Llr::default(); length],
            output: vec![0; length],
        }
    }

    /// Takes some of the node's LLRs, from LLR `first` on.
    #[inline(always)]
    pub(crate) fn receive(&mut self, first: usize, llrs: &[A::Llr]) {
        copy(&mut self.input[first..first + llrs.len()], llrs);
    }

    /// Decides the node, and returns its codeword. `frozen` is its part of the mask.
    #[inline(always)]
    pub(crate) fn decide(&mut self, kind: NodeKind, frozen: &[bool]) -> &[u8] {
        let input = &self.input[..frozen.len()];
        let output = &mut self.output[..frozen.len()];
        decode_node(self.arithmetic, self.tie, kind, input, frozen, output);
        output
    }
}

//! The units that decide nodes. One node is decided at a time, so they share an input and an output.

use polar_core::{Arithmetic, InnerOperation, NodeKind, Tie, decode_node, watch_node};

use super::overflow_counter::OverflowCounter;
use super::planes::copy;

/// The node units, with the input and the output that they share.
#[derive(Clone, Debug)]
pub(crate) struct NodeUnits<A: Arithmetic> {
    arithmetic: A,
    tie: Tie,
    /// The node's LLRs. Each slot has `stride` cells.
    pub(crate) input: Vec<A::Llr>,
    pub(crate) stride: usize,
    /// The codeword of each slot in turn.
    pub(crate) output: Vec<u8>,
}

impl<A: Arithmetic> NodeUnits<A> {
    pub(crate) fn new(arithmetic: A, tie: Tie, length: usize, paths: usize) -> Self {
        // A stride of a power of two would put every slot in the same set of the cache.
        let stride = length + 16;
        Self {
            arithmetic,
            tie,
            input: vec![A::Llr::default(); paths * stride],
            stride,
            output: vec![0; paths * length],
        }
    }

    #[inline(always)]
    pub(crate) fn input_of(&mut self, slot: usize) -> &mut [A::Llr] {
        &mut self.input[slot * self.stride..]
    }

    /// Takes some of the node's LLRs, from LLR `first` on.
    #[inline(always)]
    pub(crate) fn receive(&mut self, slot: usize, first: usize, llrs: &[A::Llr]) {
        copy(&mut self.input_of(slot)[first..first + llrs.len()], llrs);
    }

    /// Decides the node of a single path. `frozen` is its part of the mask.
    #[inline(always)]
    pub(crate) fn decide(
        &mut self,
        kind: NodeKind,
        frozen: &[bool],
        overflows: &mut Option<OverflowCounter>,
    ) {
        let input = &self.input[..frozen.len()];
        let output = &mut self.output[..frozen.len()];
        match overflows {
            // A single bit has no f or g inside it.
            Some(counter) if frozen.len() > 1 => {
                let count = &mut |operation: InnerOperation<A>| counter.inner(operation);
                watch_node(
                    self.arithmetic,
                    self.tie,
                    kind,
                    input,
                    frozen,
                    output,
                    count,
                );
            }
            Some(_) | None => decode_node(self.arithmetic, self.tie, kind, input, frozen, output),
        }
    }
}

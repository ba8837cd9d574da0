//! The units that decide nodes. One node is decided at a time, so they share an input and an output.

use polar_core::{Arithmetic, Llr, Node, NodeKind, Tie, decode_node};

use super::planes::copy;
use crate::Fault;

#[derive(Clone, Debug)]
pub(crate) struct NodeUnits<T> {
    input: Vec<T>,
    /// Whose LLRs the input holds.
    node: Node,
    received: u64,
    /// The cycle in which the newest of them arrives.
    arrival: u64,
    /// The codeword of the node that was decided last.
    output: Vec<u8>,
    decided: Option<Node>,
}

impl<T: Llr> NodeUnits<T> {
    pub(crate) fn new(root: Node) -> Self {
        Self {
            input: vec![T::default(); root.size() as usize],
            node: root,
            received: 0,
            arrival: 0,
            output: vec![0; root.size() as usize],
            decided: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.received = 0;
        self.decided = None;
    }

    /// Takes LLRs of `node` from LLR `first` on, which reach the unit in cycle `arrival`.
    #[inline(always)]
    pub(crate) fn receive(&mut self, node: Node, first: usize, llrs: &[T], arrival: u64) {
        if self.node != node {
            self.node = node;
            self.received = 0;
        }
        copy(&mut self.input[first..first + llrs.len()], llrs);
        self.received += llrs.len() as u64;
        self.arrival = arrival;
    }

    /// The LLRs of `node`, or none unless it has received them all.
    #[inline(always)]
    pub(crate) fn llrs(&self, node: Node) -> &[T] {
        let is_whole = self.node == node && self.received == node.size();
        if is_whole {
            &self.input[..node.size() as usize]
        } else {
            &[]
        }
    }

    /// Fails unless all LLRs of `node` arrived at least `latency` cycles before `cycle`.
    #[inline(always)]
    pub(crate) fn check_input(&self, node: Node, latency: u64, cycle: u64) -> Result<(), Fault> {
        if self.llrs(node).is_empty() {
            Err(Fault::LlrsNotRead(cycle, node))
        } else if self.arrival + latency > cycle {
            Err(Fault::LlrsNotReady(cycle, node))
        } else {
            Ok(())
        }
    }

    /// Decides `node` from the input, and returns its codeword. `frozen` is its part of the mask.
    #[inline(always)]
    pub(crate) fn decide<A: Arithmetic<Llr = T>>(
        &mut self,
        arithmetic: A,
        tie: Tie,
        kind: NodeKind,
        node: Node,
        frozen: &[bool],
    ) -> &[u8] {
        let output = &mut self.output[..frozen.len()];
        decode_node(
            arithmetic,
            tie,
            kind,
            &self.input[..frozen.len()],
            frozen,
            output,
        );
        self.decided = Some(node);
        output
    }

    /// The codeword of `node`, which must be the one decided last.
    #[inline(always)]
    pub(crate) fn codeword(&self, node: Node, cycle: u64) -> Result<&[u8], Fault> {
        if self.decided == Some(node) {
            Ok(&self.output[..node.size() as usize])
        } else {
            Err(Fault::SumsNotReady(cycle, node))
        }
    }
}

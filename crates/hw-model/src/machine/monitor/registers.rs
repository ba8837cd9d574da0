//! What the operand register, the node units and the partial-sum unit hold.

use polar_core::Node;

use crate::Fault;

/// How many LLRs of one node a register has been given.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    node: Option<Node>,
    pub(super) llrs: u64,
    /// The cycle in which the newest of the LLRs arrives.
    pub(super) arrival: u64,
    /// Whether any of the LLRs was read in the first cycle in which its word could be read.
    pub(super) any_fresh: bool,
}

impl Gathered {
    /// Adds `llrs` LLRs of `node`. They replace the LLRs of any other node.
    pub(super) fn add(&mut self, node: Node, llrs: u64, arrival: u64) {
        if self.node != Some(node) {
            *self = Self {
                node: Some(node),
                ..Self::default()
            };
        }
        self.llrs += llrs;
        self.arrival = arrival;
    }

    /// Whether the register holds exactly `llrs` LLRs of `node`.
    pub(super) fn has(&self, node: Node, llrs: u64) -> bool {
        self.node == Some(node) && self.llrs == llrs
    }

    /// Leaves at most `llrs` LLRs in the register, and returns the others.
    pub(super) fn split_off(&mut self, llrs: u64) -> Self {
        let rest = self.llrs.saturating_sub(llrs);
        self.llrs -= rest;
        Self {
            llrs: rest,
            ..*self
        }
    }

    /// Empties the register, which must hold exactly `llrs` LLRs of `node`.
    pub(super) fn take(&mut self, node: Node, llrs: u64, cycle: u64) -> Result<Self, Fault> {
        if self.has(node, llrs) {
            Ok(std::mem::take(self))
        } else {
            Err(Fault::LlrsNotRead(cycle, node))
        }
    }
}

/// A set of nodes that remembers only the newest left node and the newest right node of each stage.
#[derive(Debug)]
pub(super) struct NewestNodes(Vec<Option<Node>>);

impl NewestNodes {
    pub(super) fn new(root: Node) -> Self {
        Self(vec![None; Self::index(root) + 2])
    }

    fn index(node: Node) -> usize {
        2 * usize::from(node.stage) + usize::from(node.is_right())
    }

    pub(super) fn insert(&mut self, node: Node) {
        self.0[Self::index(node)] = Some(node);
    }

    pub(super) fn contains(&self, node: Node) -> bool {
        self.0[Self::index(node)] == Some(node)
    }
}

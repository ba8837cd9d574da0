//! What the operand register, the node units and the partial-sum unit hold.

use polar_core::Node;

use crate::Fault;

/// The LLRs that a register has been given of one node.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    node: Option<Node>,
    pub(super) llrs: u64,
    /// The cycle in which the newest of them arrives.
    pub(super) arrival: u64,
    /// Whether one of them was read in the first cycle that allows it.
    pub(super) any_fresh: bool,
}

impl Gathered {
    /// Those of another node are replaced.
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

    /// Whether it has just so many LLRs of `node`.
    pub(super) fn has(&self, node: Node, llrs: u64) -> bool {
        self.node == Some(node) && self.llrs == llrs
    }

    /// Leaves just `llrs` in it, and returns the others.
    pub(super) fn split_off(&mut self, llrs: u64) -> Self {
        let rest = self.llrs.saturating_sub(llrs);
        self.llrs -= rest;
        Self {
            llrs: rest,
            ..*self
        }
    }

    /// Empties the register, which must hold just so many LLRs of `node`.
    pub(super) fn take(&mut self, node: Node, llrs: u64, cycle: u64) -> Result<Self, Fault> {
        if self.has(node, llrs) {
            Ok(std::mem::take(self))
        } else {
            Err(Fault::LlrsNotRead(cycle, node))
        }
    }
}

/// By stage: the newest left and right node for which something holds.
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

//! Follows the sent path, whose bits are the transmitted ones, through the slots of a list.

use polar_core::Node;
use serde::{Deserialize, Serialize};

/// Where the sent path is once a node is decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sent {
    /// The path in this slot agrees with all the transmitted bits so far.
    Slot(u8),
    /// The sent path was in the list before this node, and has been dropped.
    Lost,
}

/// Tracks which slot holds the sent path, node by node.
pub(super) struct SentPath<'a> {
    /// The N bits of u that were transmitted.
    u: &'a [u8],
    /// The node that was decided last.
    node: Option<Node>,
    /// The slot that held the sent path when `node` began.
    before: Option<u8>,
    /// The slot that holds the sent path once `node` is decided.
    after: Option<u8>,
    /// For each slot, the slot in which its path entered `node`. The list is empty if `node` had no fork.
    origins: Vec<u8>,
    /// The origins so far of the node that is being decided. They become `origins` when that node ends.
    forking: Vec<u8>,
}

fn origin(origins: &[u8], slot: u8) -> u8 {
    origins.get(usize::from(slot)).copied().unwrap_or(slot)
}

impl<'a> SentPath<'a> {
    pub(super) fn new(u: &'a [u8]) -> Self {
        Self {
            u,
            node: None,
            before: None,
            after: None,
            origins: Vec::new(),
            forking: Vec::new(),
        }
    }

    /// Records a fork, in which slot i takes its path from slot `parents[i]`.
    pub(super) fn fork(&mut self, parents: &[u8]) {
        self.forking = parents
            .iter()
            .map(|&parent| origin(&self.forking, parent))
            .collect();
    }

    /// Takes the bits that one slot decided for `node`. Call this for each slot in turn, from slot 0.
    ///
    /// Returns where the sent path is, as far as the slots up to this one show. Returns `None` if the sent
    /// path was lost at an earlier node.
    pub(super) fn decide(&mut self, slot: u8, node: Node, bits: &[u8]) -> Option<Sent> {
        if slot == 0 {
            let begins_pass = self.node.is_none_or(|last| node.offset <= last.offset);
            self.before = if begins_pass { Some(0) } else { self.after };
            self.after = None;
            self.node = Some(node);
            self.origins = std::mem::take(&mut self.forking);
        }
        if origin(&self.origins, slot) == self.before? && *bits == self.u[node.range()] {
            self.after = Some(slot);
        }
        Some(self.after.map_or(Sent::Lost, Sent::Slot))
    }
}

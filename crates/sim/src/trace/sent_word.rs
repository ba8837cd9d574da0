//! Follows the word that was sent through the slots of a list.

use polar_core::Node;
use serde::{Deserialize, Serialize};

/// Where the sent word is once a node is decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sent {
    /// This slot's path has all its bits so far.
    Slot(u8),
    /// Some path had them before this node, and none has now.
    Lost,
}

pub(super) struct SentWord<'a> {
    u: &'a [u8],
    /// The node that was decided last.
    node: Option<Node>,
    /// The slot that held the word as that node began, and the one that holds it since.
    before: Option<u8>,
    after: Option<u8>,
    /// For each slot, the slot in which its path entered that node. It is empty if nothing forked.
    origins: Vec<u8>,
    /// The same for the node that is forking now.
    forking: Vec<u8>,
}

fn origin(origins: &[u8], slot: u8) -> u8 {
    origins.get(usize::from(slot)).copied().unwrap_or(slot)
}

impl<'a> SentWord<'a> {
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

    /// Each slot takes a path from its parent.
    pub(super) fn fork(&mut self, parents: &[u8]) {
        self.forking = parents
            .iter()
            .map(|&parent| origin(&self.forking, parent))
            .collect();
    }

    /// Takes a slot's bits of a node, slot 0 first. Says what is known so far, unless the word was lost earlier.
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

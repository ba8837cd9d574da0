//! What the partial-sum memory holds, and since when.

use polar_core::Node;

use crate::PartialSums;

/// A write of partial sums. The first `bits` of the node can be used from cycle `usable` on.
#[derive(Clone, Copy, Debug)]
struct Write {
    bits: u64,
    usable: u64,
}

/// The monitor's record of the partial-sum memory. Only the newest node's writes are kept, since
/// each older node has been read by the next.
#[derive(Debug)]
pub(super) struct SumsMemory {
    read_latency: u64,
    node: Option<Node>,
    writes: Vec<Write>,
}

impl SumsMemory {
    pub(super) fn new(memory: &PartialSums) -> Self {
        Self {
            read_latency: memory.read_latency_cycles.into(),
            node: None,
            writes: Vec::new(),
        }
    }

    pub(super) fn write(&mut self, node: Node, bits: u64, cycle: u64) {
        if self.node.replace(node) != Some(node) {
            self.writes.clear();
        }
        let usable = cycle + 1 + self.read_latency;
        self.writes.push(Write { bits, usable });
    }

    /// Whether the first `bits` of a node that has begun to be written are late for `cycle`.
    pub(super) fn is_late(&self, node: Node, bits: u64, cycle: u64) -> bool {
        let needed = self.writes.partition_point(|write| write.bits < bits);
        self.node == Some(node)
            && self
                .writes
                .get(needed)
                .is_none_or(|write| write.usable > cycle)
    }
}

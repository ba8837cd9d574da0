//! What a scheduler fills in.

use polar_core::{Node, Pruning};

/// All that a scheduler decides. The default is SC.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Policy {
    /// Where the walk stops.
    pub pruning: Pruning,
    /// Whether f and both candidates of g are computed in one pass.
    pub precompute: bool,
    /// The highest stage whose nodes are one chunk, where the program depends on that.
    highest_single_chunk: Option<u8>,
}

impl Policy {
    /// The same policy for an array of `pes` PEs.
    pub(crate) fn on_pes(mut self, pes: u64) -> Self {
        let merges_wide_nodes = self.pruning.merge_leaf || !self.pruning.rules.is_empty();
        if self.precompute && merges_wide_nodes {
            self.highest_single_chunk = Some(pes.max(1).ilog2() as u8);
        }
        self
    }

    pub(crate) fn fits_one_chunk(&self, node: Node) -> bool {
        self.highest_single_chunk
            .is_none_or(|stage| node.stage <= stage)
    }
}

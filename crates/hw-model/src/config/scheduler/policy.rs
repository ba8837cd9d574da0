//! What a scheduler fills in.

use polar_core::{Node, Pruning};

use crate::config::Stages;
use crate::{CrcCheck, ForkLimits, List, Retry};

/// All that a scheduler decides. The default is SC.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Policy {
    /// The rules that choose which nodes are decided whole or skipped.
    pub pruning: Pruning,
    /// Whether f and both candidates of g are computed in one scan.
    pub precompute: bool,
    /// The highest stage whose nodes fit in one chunk. It is `None` if the program does not depend
    /// on the number of PEs.
    highest_single_chunk: Option<u8>,
    /// How often a node may fork. It is `Some` only if decisions are made as forks: with a list, or
    /// with flips.
    pub forks: Option<ForkLimits>,
    pub(crate) has: Parts,
    /// The stages that have no memory for a decision to scan.
    pub(crate) unstored_stages: Stages,
    /// The stages whose f and g wait until their LLRs are needed.
    pub(crate) on_demand: Stages,
}

/// Which of the instructions for paths and for the CRC a program has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Parts {
    pub(crate) list: bool,
    pub(crate) resort: bool,
    pub(crate) copy: bool,
    pub(crate) update: bool,
    pub(crate) stop: bool,
    pub(crate) crc: bool,
    pub(crate) restart: bool,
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

    pub(crate) fn with_paths(mut self, list: Option<&List>, check: &CrcCheck) -> Self {
        self.has.stop = check.stop_early;
        self.has.crc = check.try_cycles > 0;
        self.has.restart = check.restart_cycles > 0;
        if let Some(Retry::Flip { .. }) = check.retry {
            self.forks = Some(ForkLimits::default());
        }
        if let Some(list) = list {
            self.forks = Some(ForkLimits::of(list));
            self.pruning.skip_only_left = true;
            self.has.list = true;
            self.has.resort = list.cycles(&list.resort_cycles) > 0;
            self.has.copy = list.cycles(&list.copy_cycles) > 0;
            self.has.update = list.cycles(&list.update_cycles) > 0;
        }
        self
    }

    /// The same policy, with each f and g just before the work on its node. It gives the same bits.
    pub fn in_tree_order(mut self) -> Self {
        self.on_demand = Stages::default();
        self
    }

    /// Whether the program is in the order of the tree, and has no instructions for paths or for the CRC. Then
    /// like subtrees have like instructions.
    pub(crate) fn is_plain(&self) -> bool {
        self.has == Parts::default() && self.forks.is_none() && self.on_demand.is_empty()
    }

    pub(crate) fn fits_one_chunk(&self, node: Node) -> bool {
        self.highest_single_chunk
            .is_none_or(|stage| node.stage <= stage)
    }
}

//! Simplified SC as Hashemi et al. count it. Rate-0 and Rate-1 nodes are decided as their LLRs
//! arrive, and the LLRs of a Rate-0 node are still computed.

use polar_core::{NodeKind, NodeRule};

use super::Policy;

pub(super) fn policy() -> Policy {
    let mut policy = Policy::default();
    policy.pruning.rules = vec![
        NodeRule::new(NodeKind::Rate0),
        NodeRule::new(NodeKind::Rate1),
    ];
    policy
}

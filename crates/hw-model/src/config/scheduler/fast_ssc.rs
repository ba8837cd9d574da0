//! Fast-SSC of Sarkis et al. SSC gains repetition and parity-check nodes, a Rate-0 node gets no
//! LLRs, g runs straight into a parity check, and REP-SPC of eight bits is one operation.

use polar_core::{NodeKind, NodeRule, Side};

use super::Policy;

pub(super) fn policy() -> Policy {
    let mut spc_after_g = NodeRule::new(NodeKind::Spc);
    spc_after_g.side = Side::Right;
    spc_after_g.merged = Some(true);
    let mut rep_spc = NodeRule::new(NodeKind::RepSpc);
    rep_spc.min_size = Some(8);
    rep_spc.max_size = Some(8);

    let mut policy = super::ssc::policy();
    policy.pruning.rules.extend([
        spc_after_g,
        NodeRule::new(NodeKind::Spc),
        NodeRule::new(NodeKind::Rep),
        rep_spc,
    ]);
    policy.pruning.skip_rate0 = true;
    policy
}

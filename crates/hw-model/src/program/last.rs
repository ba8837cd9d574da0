//! Finds the way to the last bit that is decided.

use polar_core::{Fork, Role, Tree, Visit};

/// Whether a split node, and its left child, hold the last bit that is decided or follow that bit. The right
/// child does so whenever the node does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Last {
    pub(super) node: bool,
    pub(super) left_child: bool,
}

impl Last {
    /// The last bit is in the right child, unless nothing is decided there.
    #[inline]
    pub(crate) fn of(tree: &Tree, children: Fork, node_is_last: bool) -> Self {
        Self {
            node: node_is_last,
            left_child: node_is_last && decides_nothing(tree, children.right),
        }
    }
}

/// Whether the node is skipped, or is split only into nodes that are skipped.
fn decides_nothing(tree: &Tree, visit: Visit) -> bool {
    let is_decided = |child: Visit| matches!(child.role, Role::Decided { .. });
    if visit.role != Role::Split {
        return !is_decided(visit);
    }
    // Nearly every code ends with a decision, which the right edge shows at once.
    let mut on_edge = visit;
    while on_edge.role == Role::Split {
        on_edge = tree.fork(on_edge.subtree).right;
    }
    if is_decided(on_edge) {
        return false;
    }
    let forks = tree.census(&[visit.subtree]);
    !forks
        .iter()
        .any(|(fork, _)| is_decided(fork.left) || is_decided(fork.right))
}

#[cfg(test)]
mod tests {
    use polar_core::{Code, NodeKind, NodeRule};

    use crate::{Op, Policy, Program};

    #[test]
    fn the_last_decision_is_found_before_a_frozen_node_that_is_split() {
        let mut single_bits = NodeRule::new(NodeKind::Rate0);
        single_bits.max_size = Some(1);
        let mut policy = Policy::default();
        policy.pruning.rules = vec![single_bits];
        policy.pruning.skip_rate0 = true;

        let code = Code::from_mask("00011111").unwrap();
        let last_decisions: Vec<u64> = Program::new(&code, &policy)
            .filter(|instruction| instruction.last && matches!(instruction.op, Op::Decide(_)))
            .map(|instruction| instruction.node.offset)
            .collect();
        assert_eq!(last_decisions, [2]);
    }
}

//! What the rules leave open for a node, once its stage and its position are known.

use super::pruning::Pruning;
use super::rule::{Position, Side};
use crate::NodeKind;
use crate::kinds::{Mask, equals, sequences};

/// What the decoder does at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The decoder visits both children.
    Split,
    /// The decoder computes no LLRs for the node, since its bits are frozen.
    Skipped,
    /// The decoder decides the node whole.
    Decided {
        /// The kind as which the node is decided.
        kind: NodeKind,
        /// Whether the decision takes its LLRs straight from the PEs. See
        /// [`NodeRule::merged`](crate::NodeRule::merged).
        merged: bool,
    },
}

impl Role {
    /// The node's kind in tables and figures.
    pub fn name(self) -> &'static str {
        match self {
            Self::Split => "split",
            Self::Skipped => "rate0",
            Self::Decided { kind, .. } => kind.name(),
        }
    }
}

/// A rule that applies if the node's frozen bits are right.
#[derive(Clone, Debug)]
struct Candidate {
    /// The rule's index among those of the pruning.
    rule: usize,
    kind: NodeKind,
    max_sequences: Option<u64>,
    /// The frozen bits of a pattern. For any other kind the list is empty.
    frozen: Vec<bool>,
    role: Role,
}

impl Candidate {
    #[inline]
    fn takes(&self, mask: impl Mask) -> bool {
        if self.kind == NodeKind::Pattern {
            return !self.frozen.is_empty() && equals(mask, &self.frozen);
        }
        let is_small_enough = |most| sequences(mask).is_some_and(|sequences| sequences <= most);
        self.kind.has(mask) && self.max_sequences.is_none_or(is_small_enough)
    }
}

/// The roles that a node can get at one stage and position. Its frozen bits choose among them.
#[derive(Clone, Debug)]
pub(super) struct Choices {
    pub(super) rate0: Role,
    pub(super) rate1: Role,
    candidates: Vec<Candidate>,
    otherwise: Role,
}

impl Choices {
    pub(super) fn new(pruning: &Pruning, stage: u8, position: Position) -> Self {
        // The root's LLRs come from the channel, so there is no operation to merge with.
        let is_root = position == Position::Root;
        let otherwise = if stage <= pruning.leaf_stage {
            let is_single_bit = stage == 0;
            Role::Decided {
                kind: NodeKind::Leaf,
                merged: is_single_bit || (pruning.merge_leaf && !is_root),
            }
        } else {
            Role::Split
        };

        let is_left = position.side() == Side::Left;
        let skips_rate0 = pruning.skip_rate0 && (is_left || !pruning.skip_only_left);
        let mut rate0 = None;
        let mut rate1 = None;
        let mut candidates = Vec::new();
        for (index, rule) in pruning.rules.iter().enumerate() {
            if !rule.allows(stage, position) {
                continue;
            }
            let kind = rule.kind;
            let is_uniform = kind == NodeKind::Rate0 || kind == NodeKind::Rate1;
            let merged = rule.is_merged() && (is_uniform || !is_root);
            let role = Role::Decided { kind, merged };
            let frozen = rule.frozen();
            let uniform = match frozen.as_slice() {
                [] => is_uniform.then_some(kind),
                pattern => pattern.uniform(),
            };
            if kind == NodeKind::Rate0 && skips_rate0 {
                rate0 = rate0.or(Some(Role::Skipped));
            } else if uniform == Some(NodeKind::Rate0) {
                rate0 = rate0.or(Some(role));
            } else if uniform == Some(NodeKind::Rate1) {
                rate1 = rate1.or(Some(role));
            }
            if !is_uniform {
                candidates.push(Candidate {
                    rule: index,
                    kind,
                    max_sequences: rule.max_sequences,
                    frozen,
                    role,
                });
            }
        }
        Self {
            rate0: rate0.unwrap_or(otherwise),
            rate1: rate1.unwrap_or(otherwise),
            candidates,
            otherwise,
        }
    }

    /// The role of a node that has both frozen bits and information bits.
    #[inline(always)]
    pub(super) fn of_mixed(&self, mask: impl Mask) -> Role {
        let fitting = self
            .candidates
            .iter()
            .find(|candidate| candidate.takes(mask));
        fitting.map_or(self.otherwise, |candidate| candidate.role)
    }

    /// The index of the first rule whose pattern is `mask`.
    pub(super) fn rule_of_pattern(&self, mask: impl Mask) -> Option<usize> {
        let mut patterns = self
            .candidates
            .iter()
            .filter(|candidate| candidate.kind == NodeKind::Pattern);
        Some(patterns.find(|candidate| candidate.takes(mask))?.rule)
    }
}

//! The rules that say where the walk of the tree stops.

use serde::{Deserialize, Serialize};

use crate::{Invalid, NodeKind};

/// Which children a rule applies to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Side {
    /// The rule applies to left children, whose LLRs f makes.
    Left,
    /// The rule applies to right children, whose LLRs g makes.
    Right,
    /// The rule applies to any node, the root included.
    #[default]
    Both,
}

/// Permission to decide nodes of one kind whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NodeRule {
    /// The kind of node that the rule is for.
    pub kind: NodeKind,
    /// The size in bits of the smallest node that the rule applies to.
    #[serde(default)]
    pub min_size: Option<u64>,
    /// The size in bits of the largest node that the rule applies to.
    #[serde(default)]
    pub max_size: Option<u64>,
    /// Whether the rule applies to left children, to right children or to both.
    #[serde(default)]
    pub side: Side,
    /// Whether the node is decided as its LLRs are produced, instead of in a scan of memory. By
    /// default only Rate-0 and Rate-1 nodes are merged.
    #[serde(default)]
    pub merged: Option<bool>,
}

impl NodeRule {
    /// A rule for the nodes of `kind`, of any size and on either side.
    pub fn new(kind: NodeKind) -> Self {
        Self {
            kind,
            min_size: None,
            max_size: None,
            side: Side::Both,
            merged: None,
        }
    }

    /// Whether the rule's nodes are merged: the value of [`Self::merged`], or else its default.
    pub fn is_merged(&self) -> bool {
        self.merged
            .unwrap_or(matches!(self.kind, NodeKind::Rate0 | NodeKind::Rate1))
    }

    pub(crate) fn allows(&self, stage: u8, side: Side) -> bool {
        let sizes = self.min_size.unwrap_or(1)..=self.max_size.unwrap_or(u64::MAX);
        let on_side = self.side == Side::Both || self.side == side;
        stage >= self.kind.min_stage() && sizes.contains(&(1 << stage)) && on_side
    }
}

/// The rules that choose which nodes are decided whole or skipped, so that the walk stops there.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pruning {
    /// The kinds of node that are decided whole. The first rule that fits a node decides it.
    pub rules: Vec<NodeRule>,
    /// The stage at which a node is a leaf, whatever its pattern.
    pub leaf_stage: u8,
    /// Whether a leaf of several bits is merged. A single bit always is.
    pub merge_leaf: bool,
    /// Whether Rate-0 nodes get no LLRs.
    pub skip_rate0: bool,
    /// Whether the nodes before the first information bit get no LLRs.
    pub skip_leading_frozen: bool,
    /// Whether `skip_rate0` holds only for left children. A list needs the LLRs of frozen bits, and
    /// gets those of a left child from the g of its sibling.
    pub skip_only_left: bool,
}

impl Pruning {
    /// Refuses a rule that could never apply.
    pub fn validate(&self) -> Result<(), Invalid> {
        let mut covered = std::collections::HashSet::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let field = format!("scheduler.nodes.{index}");
            for size in [rule.min_size, rule.max_size].into_iter().flatten() {
                Invalid::unless(
                    size.is_power_of_two(),
                    &field,
                    "node sizes are powers of two",
                )?;
            }
            Invalid::unless(
                rule.kind != NodeKind::Leaf,
                &field,
                "set the size of a Leaf with leaf_bits",
            )?;

            let mut covers_more = false;
            for side in [Side::Left, Side::Right] {
                for stage in self.leaf_stage..64 {
                    if rule.allows(stage, side) {
                        covers_more |= covered.insert((rule.kind, stage, side));
                    }
                }
            }
            let message = format!(
                "this rule has no effect: its sizes are empty, below leaf_bits or below {} (the \
                 least for {:?}), or an earlier rule covers them; widen it or remove it",
                1 << rule.kind.min_stage(),
                rule.kind
            );
            Invalid::unless(covers_more, &field, message)?;
        }
        Ok(())
    }

    /// Whether the tree is the same for every frozen set.
    pub fn is_blind(&self) -> bool {
        self.rules.is_empty() && !self.skip_leading_frozen
    }
}

//! The pruned decoding tree. It is never stored: each node's role follows from the code and the rules.

use crate::{Code, NodeKind, Pruning, Side, Subtree};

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

/// A node, and what the decoder does there.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    /// The node that is visited.
    pub subtree: Subtree,
    /// What the decoder does at the node.
    pub role: Role,
}

/// The children of a split node.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    /// The left child, whose LLRs f makes.
    pub left: Visit,
    /// The right child, whose LLRs g makes.
    pub right: Visit,
}

/// A code's tree under one pruning.
#[derive(Clone, Debug)]
pub struct Tree<'a> {
    code: &'a Code,
    /// The roles that a node can get, for each stage.
    choices: Vec<ChoicesBySide>,
    has_rules: bool,
    skipped_bits: u64,
}

/// The roles that a node of one stage can get: as a left child, as a right child, and as the root.
#[derive(Clone, Debug)]
struct ChoicesBySide {
    left: Choices,
    right: Choices,
    root: Choices,
}

/// The roles that a node can get at one stage and side. Its frozen bits choose among them.
#[derive(Clone, Debug)]
struct Choices {
    rate0: Role,
    rate1: Role,
    special: Vec<(NodeKind, Role)>,
    otherwise: Role,
}

impl Choices {
    fn new(pruning: &Pruning, stage: u8, side: Side) -> Self {
        // The root's LLRs come from the channel, so there is no operation to merge with.
        let is_root = side == Side::Both;
        let otherwise = if stage <= pruning.leaf_stage {
            let is_single_bit = stage == 0;
            Role::Decided {
                kind: NodeKind::Leaf,
                merged: is_single_bit || (pruning.merge_leaf && !is_root),
            }
        } else {
            Role::Split
        };

        let skips_rate0 = pruning.skip_rate0 && (side == Side::Left || !pruning.skip_only_left);
        let mut rate0 = None;
        let mut rate1 = None;
        let mut special = Vec::new();
        for rule in pruning.rules.iter().filter(|rule| rule.allows(stage, side)) {
            let kind = rule.kind;
            let merged = rule.is_merged();
            match kind {
                NodeKind::Rate0 if skips_rate0 => rate0 = Some(Role::Skipped),
                NodeKind::Rate0 => rate0 = rate0.or(Some(Role::Decided { kind, merged })),
                NodeKind::Rate1 => rate1 = rate1.or(Some(Role::Decided { kind, merged })),
                NodeKind::Leaf
                | NodeKind::Rep
                | NodeKind::Spc
                | NodeKind::RepSpc
                | NodeKind::Type1
                | NodeKind::Type2
                | NodeKind::Type3
                | NodeKind::Type4
                | NodeKind::Type5 => {
                    let merged = merged && !is_root;
                    special.push((kind, Role::Decided { kind, merged }));
                }
            }
        }
        Self {
            rate0: rate0.unwrap_or(otherwise),
            rate1: rate1.unwrap_or(otherwise),
            special,
            otherwise,
        }
    }
}

impl<'a> Tree<'a> {
    /// The tree of `code`, pruned by the rules of `pruning`.
    pub fn new(code: &'a Code, pruning: &Pruning) -> Self {
        let by_side = |stage| ChoicesBySide {
            left: Choices::new(pruning, stage, Side::Left),
            right: Choices::new(pruning, stage, Side::Right),
            root: Choices::new(pruning, stage, Side::Both),
        };
        Self {
            code,
            choices: (0..=code.length().log2()).map(by_side).collect(),
            has_rules: !pruning.rules.is_empty(),
            skipped_bits: if pruning.skip_leading_frozen {
                code.first_information_bit()
            } else {
                0
            },
        }
    }

    /// The root and its role.
    pub fn root(&self) -> Visit {
        let root = self.code.root();
        self.visit(root, &self.choices[usize::from(root.node.stage)].root)
    }

    /// The children of a split node.
    #[inline(always)]
    pub fn fork(&self, subtree: Subtree) -> Fork {
        let [left, right] = self.code.children(subtree);
        let choices = &self.choices[usize::from(left.node.stage)];
        Fork {
            left: self.visit(left, &choices.left),
            right: self.visit(right, &choices.right),
        }
    }

    #[inline(always)]
    fn visit(&self, subtree: Subtree, choices: &Choices) -> Visit {
        let role = match self.code.uniform(subtree) {
            // A parity-check bit is decided by itself, whatever node could hold a frozen bit.
            _ if self.code.has_parity_bit(subtree.node) => match subtree.node.stage {
                0 => Role::Decided {
                    kind: NodeKind::Leaf,
                    merged: true,
                },
                _ => Role::Split,
            },
            Some(NodeKind::Rate0) if subtree.node.offset < self.skipped_bits => Role::Skipped,
            Some(NodeKind::Rate0) => choices.rate0,
            Some(_) => choices.rate1,
            None => {
                let fitting = choices
                    .special
                    .iter()
                    .find(|(kind, _)| self.code.is(subtree, *kind));
                fitting.map_or(choices.otherwise, |(_, role)| *role)
            }
        };
        Visit { subtree, role }
    }

    /// A small number that two split nodes of one stage share only if everything below them is
    /// alike. It is `None` if only a walk could tell. The number is below 3 if the frozen bits do
    /// not matter, or if all or none of the node's bits are frozen.
    #[inline(always)]
    pub fn likeness(&self, subtree: Subtree) -> Option<usize> {
        if subtree.node.offset < self.skipped_bits || self.code.has_parity_bit(subtree.node) {
            None
        } else if self.has_rules {
            Some(1 + self.code.pattern(subtree)?)
        } else {
            Some(0)
        }
    }
}

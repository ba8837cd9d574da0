//! The pruned decoding tree. It is never stored: each node's role follows from the code and the rules.

use crate::{Code, NodeKind, NodeRule, Pruning, Side, Subtree};

/// What the decoder does at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It visits both children.
    Split,
    /// Nothing: the bits are frozen, and no LLRs are computed.
    Skipped,
    /// It decides the node whole.
    Decided {
        /// The decoder that it uses.
        kind: NodeKind,
        /// See [`NodeRule::merged`].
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
    /// The node.
    pub subtree: Subtree,
    /// What is done.
    pub role: Role,
}

/// The children of a split node.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    /// The child that f reaches.
    pub left: Visit,
    /// The child that g reaches.
    pub right: Visit,
}

/// A code's tree under one pruning.
#[derive(Clone, Debug)]
pub struct Tree<'a> {
    code: &'a Code,
    /// By stage.
    choices: Vec<ChoicesBySide>,
    has_rules: bool,
    skipped_bits: u64,
}

#[derive(Clone, Debug)]
struct ChoicesBySide {
    left: Choices,
    right: Choices,
    root: Choices,
}

/// The rules that can apply at one stage and side, by what the node holds.
#[derive(Clone, Debug)]
struct Choices {
    rate0: Role,
    rate1: Role,
    special: Vec<(NodeKind, Role)>,
    otherwise: Role,
}

impl Choices {
    fn new(pruning: &Pruning, stage: u8, side: Side) -> Self {
        let is_uniform = |kind| matches!(kind, NodeKind::Rate0 | NodeKind::Rate1);
        // The root's LLRs come from the channel, so there is no operation to merge with.
        let below_root = side != Side::Both;
        let role = |rule: &NodeRule| match (rule.kind, is_uniform(rule.kind)) {
            (NodeKind::Rate0, _) if pruning.skip_rate0 => Role::Skipped,
            (kind, plain) => Role::Decided {
                kind,
                merged: rule.is_merged() && (plain || below_root),
            },
        };
        let otherwise = if stage <= pruning.leaf_stage {
            Role::Decided {
                kind: NodeKind::Leaf,
                merged: stage == 0 || pruning.merge_leaf && below_root,
            }
        } else {
            Role::Split
        };
        let rules = || pruning.rules.iter().filter(|rule| rule.allows(stage, side));
        let first = |kind| {
            rules()
                .find(|rule| rule.kind == kind)
                .map_or(otherwise, role)
        };
        let special = rules()
            .filter(|rule| !is_uniform(rule.kind))
            .map(|rule| (rule.kind, role(rule)))
            .collect();
        Self {
            rate0: first(NodeKind::Rate0),
            rate1: first(NodeKind::Rate1),
            special,
            otherwise,
        }
    }
}

impl<'a> Tree<'a> {
    /// Prunes `code`.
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

    /// A small number that, with the stage, fixes everything below a split node; or `None` if that
    /// takes a walk. It is below 3 where the frozen bits do not matter, or are all alike.
    #[inline(always)]
    pub fn likeness(&self, subtree: Subtree) -> Option<usize> {
        match (subtree.node.offset < self.skipped_bits, self.has_rules) {
            (true, _) => None,
            (_, false) => Some(0),
            _ => Some(1 + self.code.pattern(subtree)?),
        }
    }
}

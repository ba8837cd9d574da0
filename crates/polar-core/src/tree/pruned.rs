//! The pruned decoding tree. It is never stored: each node's role follows from the code and the rules.

use super::choices::{Choices, Role};
use super::rule::Position;
use crate::{Code, Node, NodeKind, Pruning, Subtree};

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
    /// The roles that a node can get, by its stage and then by its position.
    choices: Vec<[Choices; Position::ALL.len()]>,
    /// The name of each rule.
    pub(super) names: Vec<Option<String>>,
    /// Whether some rule holds only on an edge of the tree.
    has_places: bool,
    skipped_bits: u64,
}

impl<'a> Tree<'a> {
    /// The tree of `code`, pruned by the rules of `pruning`.
    pub fn new(code: &'a Code, pruning: &Pruning) -> Self {
        let by_position =
            |stage| Position::ALL.map(|position| Choices::new(pruning, stage, position));
        Self {
            code,
            choices: (0..=code.length().log2()).map(by_position).collect(),
            names: pruning.rules.iter().map(|rule| rule.name.clone()).collect(),
            has_places: pruning.rules.iter().any(|rule| !rule.place.is_any()),
            skipped_bits: if pruning.skip_leading_frozen {
                code.first_information_bit()
            } else {
                0
            },
        }
    }

    #[inline(always)]
    fn position(&self, node: Node) -> Position {
        Position::of(node, self.code.length().get())
    }

    #[inline(always)]
    fn choices_of(&self, node: Node) -> &Choices {
        &self.choices[usize::from(node.stage)][self.position(node) as usize]
    }

    /// The root and its role.
    pub fn root(&self) -> Visit {
        self.visit(self.code.root())
    }

    /// The index of the rule whose pattern a node has, if the node is decided as a pattern.
    #[inline]
    pub(super) fn rule_of_pattern(&self, Visit { subtree, role }: Visit) -> Option<usize> {
        let Role::Decided {
            kind: NodeKind::Pattern,
            ..
        } = role
        else {
            return None;
        };
        self.choices_of(subtree.node)
            .rule_of_pattern(self.code.mask(subtree))
    }

    /// What a node is called in tables and figures: the name of its pattern, or else that of its role.
    pub fn name_of(&self, visit: Visit) -> &str {
        let own_name = self
            .rule_of_pattern(visit)
            .and_then(|rule| self.names[rule].as_deref());
        own_name.unwrap_or(visit.role.name())
    }

    /// The children of a split node.
    #[inline(always)]
    pub fn fork(&self, subtree: Subtree) -> Fork {
        let [left, right] = self.code.children(subtree);
        Fork {
            left: self.visit(left),
            right: self.visit(right),
        }
    }

    #[inline(always)]
    fn visit(&self, subtree: Subtree) -> Visit {
        let choices = self.choices_of(subtree.node);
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
            None => choices.of_mixed(self.code.mask(subtree)),
        };
        Visit { subtree, role }
    }

    /// A small number that two split nodes of one stage share only if everything below them is
    /// alike. It is `None` if only a walk could tell. The number is below 3 if the frozen bits do
    /// not matter, or if all or none of the node's bits are frozen.
    #[inline(always)]
    pub fn likeness(&self, subtree: Subtree) -> Option<usize> {
        let node = subtree.node;
        let has_own_rules =
            self.has_places && !matches!(self.position(node), Position::Left | Position::Right);
        if node.offset < self.skipped_bits || self.code.has_parity_bit(node) || has_own_rules {
            None
        } else if !self.names.is_empty() {
            Some(1 + self.code.pattern(subtree)?)
        } else {
            Some(0)
        }
    }
}

//! The pruned decoding tree. It is never stored: each node's role follows from the code and the rules.

use serde::{Deserialize, Serialize};

use crate::{Code, Invalid, NodeKind, Subtree};

/// Which children a rule applies to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Side {
    /// Left children, which f reaches.
    Left,
    /// Right children, which g reaches.
    Right,
    /// Any node, the root included.
    #[default]
    Both,
}

/// Permission to decide nodes of one kind whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NodeRule {
    /// The pattern.
    pub kind: NodeKind,
    /// The smallest node, in bits.
    #[serde(default)]
    pub min_size: Option<u64>,
    /// The largest node, in bits.
    #[serde(default)]
    pub max_size: Option<u64>,
    /// The side.
    #[serde(default)]
    pub side: Side,
    /// Whether the node is decided as its LLRs are produced, instead of in a pass of its own.
    /// By default Rate-0 and Rate-1 nodes are.
    #[serde(default)]
    pub merged: Option<bool>,
}

impl NodeRule {
    /// Nodes of `kind`, of any size and on either side.
    pub fn new(kind: NodeKind) -> Self {
        Self {
            kind,
            min_size: None,
            max_size: None,
            side: Side::Both,
            merged: None,
        }
    }

    /// [`Self::merged`], or its default.
    pub fn is_merged(&self) -> bool {
        self.merged
            .unwrap_or(matches!(self.kind, NodeKind::Rate0 | NodeKind::Rate1))
    }

    fn allows(&self, stage: u8, side: Side) -> bool {
        stage >= self.kind.min_stage()
            && (self.min_size.unwrap_or(1)..=self.max_size.unwrap_or(u64::MAX))
                .contains(&(1 << stage))
            && (self.side == Side::Both || self.side == side)
    }
}

/// Where the walk stops.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pruning {
    /// The first rule that fits a node decides it.
    pub rules: Vec<NodeRule>,
    /// A node at this stage is a leaf, whatever its pattern.
    pub leaf_stage: u8,
    /// Whether such a leaf is merged. A single bit always is.
    pub merge_leaf: bool,
    /// Whether Rate-0 nodes get no LLRs.
    pub skip_rate0: bool,
    /// Whether the nodes before the first information bit get no LLRs.
    pub skip_leading_frozen: bool,
}

impl Pruning {
    /// Refuses a rule that could never apply.
    pub fn validate(&self) -> Result<(), Invalid> {
        let mut taken = std::collections::HashSet::new();
        for (i, rule) in self.rules.iter().enumerate() {
            let field = format!("scheduler.nodes.{i}");
            let sizes = [rule.min_size, rule.max_size].into_iter().flatten();
            Invalid::unless(
                sizes.into_iter().all(u64::is_power_of_two),
                &field,
                "node sizes are powers of two",
            )?;
            Invalid::unless(
                rule.kind != NodeKind::Leaf,
                &field,
                "set the size of a Leaf with leaf_bits",
            )?;
            let before = taken.len();
            for side in [Side::Left, Side::Right] {
                let stages = (self.leaf_stage..64).filter(|&stage| rule.allows(stage, side));
                taken.extend(stages.map(|stage| (rule.kind, stage, side == Side::Left)));
            }
            let message = format!(
                "this rule has no effect: its sizes are empty, below leaf_bits or below {} (the least for {:?}), \
                 or an earlier rule covers them; widen it or remove it",
                1 << rule.kind.min_stage(),
                rule.kind
            );
            Invalid::unless(taken.len() > before, &field, message)?;
        }
        Ok(())
    }

    /// Whether the tree is the same for every frozen set.
    pub fn is_blind(&self) -> bool {
        self.rules.is_empty() && !self.skip_leading_frozen
    }
}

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
    const COUNT: usize = 2 + 2 * NodeKind::ALL.len();

    fn index(self) -> usize {
        match self {
            Self::Split => 0,
            Self::Skipped => 1,
            Self::Decided { kind, merged } => 2 + 2 * kind as usize + usize::from(merged),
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

    /// Counts the forks at and below the given split nodes, by stage and by their children's roles,
    /// and gives one example of each. Like subtrees are walked once.
    pub fn census(&self, splits: &[Subtree]) -> Vec<(Fork, u64)> {
        let stages = self.choices.len();
        let mut census = Census {
            counts: vec![0; stages * Role::COUNT.pow(2)],
            examples: Vec::new(),
            alike: vec![Vec::new(); stages],
        };
        splits
            .iter()
            .for_each(|&split| census.visit(self, split, 1));
        while let Some(alike) = census.alike.pop() {
            for (subtree, copies) in alike.into_iter().flatten() {
                census.visit(self, subtree, copies);
            }
        }
        census
            .examples
            .into_iter()
            .map(|(slot, fork)| (fork, census.counts[slot]))
            .collect()
    }
}

struct Census {
    counts: Vec<u64>,
    examples: Vec<(usize, Fork)>,
    /// By stage and likeness: a subtree that waits to be walked, and how many there are.
    alike: Vec<Vec<Option<(Subtree, u64)>>>,
}

impl Census {
    fn visit(&mut self, tree: &Tree, subtree: Subtree, copies: u64) {
        let fork = tree.fork(subtree);
        let stage = usize::from(subtree.node.stage) - 1;
        let slot =
            (stage * Role::COUNT + fork.left.role.index()) * Role::COUNT + fork.right.role.index();
        if self.counts[slot] == 0 {
            self.examples.push((slot, fork));
        }
        self.counts[slot] += copies;
        for Visit {
            subtree: child,
            role,
        } in [fork.left, fork.right]
        {
            if role == Role::Split {
                match tree.likeness(child) {
                    Some(likeness) => {
                        let alike = &mut self.alike[stage];
                        alike.resize(alike.len().max(likeness + 1), None);
                        alike[likeness].get_or_insert((child, 0)).1 += copies;
                    }
                    None => self.visit(tree, child, copies),
                }
            }
        }
    }
}

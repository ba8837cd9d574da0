//! Counts the split nodes of a pruned tree. Subtrees that are alike are walked only once.

use crate::{Fork, NodeKind, Role, Subtree, Tree, Visit};

/// The roles that are not patterns: split, skipped, and each kind, merged or not.
const PLAIN_ROLES: usize = 2 + 2 * NodeKind::ALL.len();

impl Tree<'_> {
    /// How many numbers [`Self::role_index`] has.
    #[inline]
    fn roles(&self) -> usize {
        PLAIN_ROLES + self.names.len()
    }

    /// A number that no other role has. The pattern of each rule counts as a role of its own.
    #[inline]
    fn role_index(&self, visit: Visit) -> usize {
        if let Some(rule) = self.rule_of_pattern(visit) {
            return PLAIN_ROLES + rule;
        }
        match visit.role {
            Role::Split => 0,
            Role::Skipped => 1,
            Role::Decided { kind, merged } => 2 + 2 * kind as usize + usize::from(merged),
        }
    }

    /// A number that stands for a split node's stage and for the roles of its two children.
    #[inline]
    fn split_index(&self, Fork { left, right }: &Fork) -> usize {
        let stage = usize::from(left.subtree.node.stage);
        (stage * self.roles() + self.role_index(*left)) * self.roles() + self.role_index(*right)
    }
}

/// A subtree that waits to be walked. The one example stands for `copies` subtrees that are alike.
#[derive(Clone, Copy)]
struct Alike {
    example: Subtree,
    copies: u64,
}

/// The state of a count of split nodes.
struct Census {
    /// How many split nodes have been met, for each [`Tree::split_index`].
    counts: Vec<u64>,
    examples: Vec<Fork>,
    /// The subtrees that are still to be walked, indexed by stage and then by [likeness](Tree::likeness).
    waiting: Vec<Vec<Option<Alike>>>,
}

impl Census {
    fn visit(&mut self, tree: &Tree, subtree: Subtree, copies: u64) {
        let children = tree.fork(subtree);
        let count = &mut self.counts[tree.split_index(&children)];
        if *count == 0 {
            self.examples.push(children);
        }
        *count += copies;

        for child in [children.left, children.right] {
            if child.role != Role::Split {
                continue;
            }
            let Some(likeness) = tree.likeness(child.subtree) else {
                self.visit(tree, child.subtree, copies);
                continue;
            };
            let waiting = &mut self.waiting[usize::from(child.subtree.node.stage)];
            waiting.resize(waiting.len().max(likeness + 1), None);
            let first = Alike {
                example: child.subtree,
                copies: 0,
            };
            waiting[likeness].get_or_insert(first).copies += copies;
        }
    }
}

impl Tree<'_> {
    /// Counts the given split nodes and all split nodes below them, grouped by stage and by their children's
    /// roles. Each group is returned as the children of one example, with the size of the group.
    pub fn census(&self, splits: &[Subtree]) -> Vec<(Fork, u64)> {
        let stages = usize::from(self.root().subtree.node.stage);
        let mut census = Census {
            counts: vec![0; stages * self.roles() * self.roles()],
            examples: Vec::new(),
            waiting: vec![Vec::new(); stages],
        };
        for &split in splits {
            census.visit(self, split, 1);
        }
        while let Some(highest_stage) = census.waiting.pop() {
            for alike in highest_stage.into_iter().flatten() {
                census.visit(self, alike.example, alike.copies);
            }
        }
        let counted = |children: &Fork| (*children, census.counts[self.split_index(children)]);
        census.examples.iter().map(counted).collect()
    }
}

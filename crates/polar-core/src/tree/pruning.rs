//! The rules that say where the walk of the tree stops.

use std::collections::HashMap;

use super::rule::{NodeRule, Position};
use crate::Invalid;

/// The most rules of one pruning.
const MAX_RULES: usize = 128;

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
        self.validate_from(0, "scheduler.nodes")
    }

    /// Appends `added` to the rules, so that they take only nodes that would be split without them.
    pub fn add(&mut self, added: &[NodeRule]) -> Result<(), Invalid> {
        let first = self.rules.len();
        let smallest_split = 2 << self.leaf_stage.min(62);
        for rule in added {
            let mut rule = rule.clone();
            // A size that is no power of two stays, to be refused.
            if rule.min_size.is_none_or(u64::is_power_of_two) {
                rule.min_size = rule.min_size.max(Some(smallest_split));
            }
            self.rules.push(rule);
        }
        self.validate_from(first, "scheduler.add_nodes")
    }

    /// Checks the rules from index `first` on, which a config lists at `list`.
    fn validate_from(&self, first: usize, list: &str) -> Result<(), Invalid> {
        let message = format!("a scheduler has up to {MAX_RULES} rules for nodes; use fewer");
        Invalid::unless(self.rules.len() <= MAX_RULES, list, message)?;

        // The most sequences that a rule allows so far, for each family of nodes at each stage and position.
        let mut covered = HashMap::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let sequences = rule.max_sequences.unwrap_or(u64::MAX);
            let mut covers_more = false;
            for position in Position::ALL {
                // A rule is there for the children. The root alone would not justify it.
                let stages = (self.leaf_stage..64).filter(|_| position != Position::Root);
                for stage in stages.filter(|&stage| rule.allows(stage, position)) {
                    let most = covered
                        .entry((rule.kind, rule.frozen(), stage, position))
                        .or_default();
                    covers_more |= sequences > *most;
                    *most = sequences.max(*most);
                }
            }
            let Some(number) = index.checked_sub(first) else {
                continue;
            };
            let field = format!("{list}.{number}");
            if let Some(message) = rule.fault() {
                return Err(Invalid::new(&field, message));
            }
            let message = format!(
                "this rule has no effect: its sizes are empty, below leaf_bits or below {} (the \
                 least for {:?}), its side and place exclude each other, or an earlier rule covers \
                 them; widen it or remove it",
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

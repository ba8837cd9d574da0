//! Latency as a sum over the kinds of instruction, where none can delay another.

use std::collections::HashMap;

use polar_core::{BlockLength, Code, Invalid, Node, Tree};

use super::issue::issue;
use crate::program::{Expander, Item, Last};
use crate::timing::rules::Rules;
use crate::timing::sequencer::Sequencer;
use crate::timing::tally::Tally;
use crate::{Architecture, Instruction, Op, Policy};

/// How often a program has each kind of instruction. Where instructions cannot delay each other,
/// that gives the latency for any P and any costs without another walk.
#[derive(Clone, Debug)]
pub struct Census {
    length: BlockLength,
    policy: Policy,
    counts: Vec<(Instruction, u64)>,
}

impl Census {
    /// Counts the instructions that decode `code` under `policy`, in one walk of the tree.
    pub fn new(code: &Code, policy: &Policy) -> Self {
        Self {
            length: code.length(),
            policy: policy.clone(),
            counts: if policy.is_plain() {
                Self::count(code, policy)
            } else {
                Vec::new()
            },
        }
    }

    fn count(code: &Code, policy: &Policy) -> Vec<(Instruction, u64)> {
        let expander = Expander { code, policy };
        let tree = Tree::new(code, &policy.pruning);
        let mut counts = HashMap::new();
        let mut count =
            |instruction, copies| *counts.entry(typical(instruction)).or_default() += copies;

        // The way to the last bit is charged differently, so it is expanded node by node.
        let mut items = Vec::new();
        let mut beside_the_way = Vec::new();
        expander.pass(tree.root(), &mut |item| items.push(item));
        while let Some(item) = items.pop() {
            match item {
                Item::Run(instruction) => count(instruction, 1),
                Item::Descend {
                    subtree,
                    last: false,
                } => beside_the_way.push(subtree),
                Item::Descend {
                    subtree,
                    last: true,
                } => {
                    let children = tree.fork(subtree);
                    let last = Last::of(&tree, children, true);
                    expander.expand(children, last, &mut |item| items.push(item));
                }
            }
        }
        for (children, copies) in tree.census(&beside_the_way) {
            expander.expand(children, Last::default(), &mut |item| {
                if let Item::Run(instruction) = item {
                    count(instruction, copies);
                }
            });
        }
        counts.into_iter().collect()
    }

    /// Gives what [`latency`](crate::latency()) gives, without another walk. Returns `None` if `architecture`
    /// runs another program, has hazards, or has a list, a `crc_check` or several frames in flight.
    pub fn latency(&self, architecture: &Architecture) -> Result<Option<Tally>, Invalid> {
        let rules = Rules::new(architecture, self.length)?;
        let serves = architecture.is_additive(self.length)
            && self.policy.is_plain()
            && architecture.in_flight.is_none()
            && architecture.policy(self.length)? == self.policy;
        Ok(serves.then(|| self.sum(&rules)))
    }

    pub(super) fn sum(&self, rules: &Rules) -> Tally {
        let mut total = Tally::default();
        for &(instruction, copies) in &self.counts {
            total.add(&issue(&mut Sequencer::new(0), rules, instruction), copies);
        }
        total
    }
}

/// The instruction that stands for all those with the same timing. Its offset is cleared, except
/// for the bit that tells a decision's side.
fn typical(instruction: Instruction) -> Instruction {
    let Node { stage, offset } = instruction.node;
    let side = if matches!(instruction.op, Op::Decide(_)) {
        offset & instruction.node.size()
    } else {
        0
    };
    Instruction {
        node: Node {
            stage,
            offset: side,
        },
        kind: None,
        ..instruction
    }
}

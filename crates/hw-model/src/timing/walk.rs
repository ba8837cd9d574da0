//! Latency under hazards, without unrolling the schedule.

use std::collections::HashMap;

use polar_core::{Code, Subtree, Tree};

use super::issue::issue;
use super::sequencer::Sequencer;
use super::{Rules, Tally};
use crate::program::{Step, expand, visit};
use crate::{Instruction, Op, Policy};

/// Only so many kinds of subtree are remembered. Each of the many finer ones would keep a whole tally.
const LIKENESSES: usize = 3;

/// Walks the program as an automaton. The sequencer has few states, so each step from each state is
/// worked out once, and so is each subtree that is like an earlier one.
pub(super) struct Walk<'a> {
    tree: Tree<'a>,
    precompute: bool,
    rules: &'a Rules,
    ids: HashMap<Sequencer, usize>,
    /// Each state, and the move that each kind of step makes from it.
    states: Vec<(Sequencer, Vec<Option<u32>>)>,
    state: usize,
    /// The state that a move leads to, and what it counts.
    moves: Vec<(usize, Tally)>,
}

impl Walk<'_> {
    pub(super) fn run(code: &Code, policy: &Policy, rules: &Rules) -> Tally {
        let tree = Tree::new(code, &policy.pruning);
        let (ids, states, moves) = Default::default();
        let mut walk = Walk {
            tree,
            precompute: policy.precompute,
            rules,
            ids,
            states,
            state: 0,
            moves,
        };
        walk.enter(Sequencer::new(0));
        let (root, mut taken) = (walk.tree.root(), Vec::new());
        let mut last = Instruction {
            op: Op::Combine,
            node: root.0.node,
            merged: false,
            last: true,
        };
        visit(root, true, &mut |step| {
            if let Step::Run(instruction) = step {
                last = instruction;
            }
            walk.step(step, &mut taken);
        });
        let mut total = walk.sum(&taken);
        walk.states[walk.state].0.drain(last, &mut total);
        total
    }

    fn enter(&mut self, sequencer: Sequencer) {
        self.state = *self.ids.entry(sequencer).or_insert_with_key(|sequencer| {
            self.states.push((sequencer.clone(), Vec::new()));
            self.states.len() - 1
        });
    }

    /// Takes a step, and counts the moves that it makes in `taken`.
    #[inline]
    fn step(&mut self, step: Step, taken: &mut Vec<u64>) {
        let (kind, stage, flags) = match step {
            Step::Run(Instruction {
                op,
                node,
                merged,
                last,
            }) => (
                op.code(),
                node.stage,
                usize::from(last) + 2 * usize::from(merged) * (1 + usize::from(node.is_right())),
            ),
            Step::Descend { subtree, last } => {
                match self
                    .tree
                    .likeness(subtree)
                    .filter(|&likeness| likeness < LIKENESSES)
                {
                    Some(likeness) => (Op::COUNT + likeness, subtree.node.stage, usize::from(last)),
                    None => return self.descend(subtree, last, taken),
                }
            }
        };
        let slot = (usize::from(stage) * (Op::COUNT + LIKENESSES) + kind) * 6 + flags;
        let known = self.states[self.state].1.get(slot).copied().flatten();
        let id = known.unwrap_or_else(|| self.learn(step, slot)) as usize;
        if taken.len() <= id {
            taken.resize(id + 1, 0);
        }
        taken[id] += 1;
        self.state = self.moves[id].0;
    }

    fn descend(&mut self, subtree: Subtree, last: bool, taken: &mut Vec<u64>) {
        expand(
            self.tree.fork(subtree),
            self.precompute,
            last,
            &mut |step| self.step(step, taken),
        );
    }

    #[cold]
    fn learn(&mut self, step: Step, slot: usize) -> u32 {
        let from = self.state;
        let tally = match step {
            Step::Run(instruction) => {
                let mut sequencer = self.states[from].0.clone();
                let tally = issue(&mut sequencer, self.rules, instruction);
                self.enter(sequencer);
                tally
            }
            Step::Descend { subtree, last } => {
                let mut taken = Vec::new();
                self.descend(subtree, last, &mut taken);
                self.sum(&taken)
            }
        };
        let id = self.moves.len() as u32;
        self.moves.push((self.state, tally));
        let slots = &mut self.states[from].1;
        slots.resize(slots.len().max(slot + 1), None);
        slots[slot] = Some(id);
        id
    }

    fn sum(&self, taken: &[u64]) -> Tally {
        let mut total = Tally::default();
        let moves = self
            .moves
            .iter()
            .zip(taken)
            .filter(|(_, times)| **times > 0);
        moves.for_each(|((_, tally), &times)| total.add(tally, times));
        total
    }
}

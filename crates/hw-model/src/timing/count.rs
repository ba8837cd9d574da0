//! Latency without data and without unrolling the schedule.

use std::collections::HashMap;

use polar_core::{BlockLength, Code, Invalid, Node, Subtree, Tree};

use super::sequencer::Sequencer;
use super::{Rules, Tally};
use crate::memory::pairs;
use crate::program::{Step, expand, visit};
use crate::{Architecture, Instruction, Op, Policy};

/// Counts one frame's decode. The time that this takes grows with the pruned tree, not with N or
/// with the cycles.
pub fn latency(code: &Code, architecture: &Architecture) -> Result<Tally, Invalid> {
    let rules = Rules::new(architecture, code.length())?;
    let policy = architecture.scheduler.policy()?;
    Ok(if rules.is_additive() {
        Census::new(code, &policy).sum(&rules)
    } else {
        Walk::run(code, &policy, &rules)
    })
}

/// How often a program has each kind of instruction. Where instructions cannot delay each other,
/// that gives the latency for any P and any costs without another walk.
#[derive(Clone, Debug)]
pub struct Census {
    length: BlockLength,
    policy: Policy,
    counts: Vec<(Instruction, u64)>,
}

impl Census {
    /// Walks the tree once.
    pub fn new(code: &Code, policy: &Policy) -> Self {
        let tree = Tree::new(code, &policy.pruning);
        let mut counts = HashMap::new();
        let mut count =
            |instruction, copies| *counts.entry(typical(instruction)).or_default() += copies;
        // The way to the last bit is charged differently, so it is expanded node by node.
        let (mut steps, mut others) = (Vec::new(), Vec::new());
        visit(tree.root(), true, &mut |step| steps.push(step));
        while let Some(step) = steps.pop() {
            match step {
                Step::Run(instruction) => count(instruction, 1),
                Step::Descend {
                    subtree,
                    last: false,
                } => others.push(subtree),
                Step::Descend { subtree, .. } => {
                    expand(tree.fork(subtree), policy.precompute, true, &mut |step| {
                        steps.push(step)
                    })
                }
            }
        }
        for (fork, copies) in tree.census(&others) {
            expand(fork, policy.precompute, false, &mut |step| {
                if let Step::Run(instruction) = step {
                    count(instruction, copies);
                }
            });
        }
        Self {
            length: code.length(),
            policy: policy.clone(),
            counts: counts.into_iter().collect(),
        }
    }

    /// The same as [`latency`], or `None` if `architecture` has another scheduler or has hazards.
    pub fn latency(&self, architecture: &Architecture) -> Result<Option<Tally>, Invalid> {
        let rules = Rules::new(architecture, self.length)?;
        Ok(
            (rules.is_additive() && architecture.scheduler.policy()? == self.policy)
                .then(|| self.sum(&rules)),
        )
    }

    fn sum(&self, rules: &Rules) -> Tally {
        let mut total = Tally::default();
        for &(instruction, copies) in &self.counts {
            total.add(&issue(&mut Sequencer::new(0), rules, instruction), copies);
        }
        total
    }
}

/// The instruction without what cannot change its timing: all of its offset but a decision's side.
fn typical(instruction: Instruction) -> Instruction {
    let Node { stage, offset } = instruction.node;
    let side = if matches!(instruction.op, Op::Decide(_)) {
        offset & 1 << stage
    } else {
        0
    };
    Instruction {
        node: Node {
            stage,
            offset: side,
        },
        ..instruction
    }
}

/// Issues one instruction. Its chunks soon fall into a repeating pattern within each half of the
/// node, and whole periods of that are added without issuing them.
fn issue(sequencer: &mut Sequencer, rules: &Rules, instruction: Instruction) -> Tally {
    let plan = rules.plan(instruction);
    let mut tally = Tally::of_instruction(instruction.op, instruction.node.stage);
    let pes = rules.layout.pes;
    // After so many chunks the same banks come round again.
    let stride = if instruction.operand().is_some() {
        rules.layout.banks * (pes / gcd(pes, plan.width))
    } else {
        1
    };
    let middle = pairs(instruction.node.stage) / pes;
    let mut seen: HashMap<_, (u64, Tally)> = HashMap::new();
    sequencer.begin(instruction, &plan, &mut tally);
    let mut chunk = 0;
    while chunk < plan.chunks {
        let limit = if chunk < middle {
            middle.min(plan.chunks - 1)
        } else {
            plan.chunks - 1
        };
        if chunk % stride == 0 && chunk != middle && limit - chunk > 2 * stride {
            sequencer.rebase();
            if sequencer.has_operands()
                && let Some((first, earlier)) =
                    seen.insert((limit, sequencer.clone()), (chunk, tally.clone()))
            {
                let periods = (limit - chunk) / (chunk - first);
                tally.repeat_since(&earlier, periods);
                chunk += periods * (chunk - first);
                seen.clear();
            }
        }
        sequencer.chunk(rules, instruction, &plan, chunk, &mut tally);
        chunk += 1;
    }
    sequencer.end(instruction, &plan, &mut tally);
    sequencer.rebase();
    tally
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Only so many kinds of subtree are remembered. Each of the many finer ones would keep a whole tally.
const LIKENESSES: usize = 3;

/// Walks the program as an automaton. The sequencer has few states, so each step from each state is
/// worked out once, and so is each subtree that is like an earlier one.
struct Walk<'a> {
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
    fn run(code: &Code, policy: &Policy, rules: &Rules) -> Tally {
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

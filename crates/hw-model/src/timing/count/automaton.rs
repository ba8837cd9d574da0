//! Latency under hazards, without unrolling the schedule.
//!
//! The program is run as an automaton. The sequencer has few states, so each item from each state
//! is worked out once, and so is each subtree that is like an earlier one.

use std::collections::HashMap;

use polar_core::{Code, Subtree, Tree};

use super::issue::issue;
use crate::program::{Expander, Item, Last};
use crate::timing::rules::Rules;
use crate::timing::sequencer::Sequencer;
use crate::timing::tally::Tally;
use crate::{Instruction, Op, Policy, Program};

/// Only subtrees whose likeness is below this number are remembered. Each of the many other kinds
/// would keep a whole tally.
const LIKENESSES: usize = 3;

/// Progress is reported at the nodes that lie this many stages below the root.
const PROGRESS_STAGES: u8 = 10;

/// The properties of an item of the program that can change its timing.
struct ItemKind {
    stage: u8,
    /// The code of an instruction's operation. For a subtree, it is `Op::COUNT` plus the subtree's likeness.
    what: usize,
    last: bool,
    /// Whether the item is a merged decision, or feeds one.
    merged: bool,
    /// Whether the item is a merged decision of a right child. The side of any other item does not matter.
    merged_on_right: bool,
}

impl ItemKind {
    /// A small number that no other kind has.
    #[inline]
    fn index(&self) -> usize {
        let mut index = usize::from(self.stage) * (Op::COUNT + LIKENESSES) + self.what;
        for flag in [self.last, self.merged, self.merged_on_right] {
            index = 2 * index + usize::from(flag);
        }
        index
    }
}

/// The kind of an item where there are rules of costs, which tell more items apart.
#[derive(PartialEq, Eq, Hash)]
struct RuledKind {
    index: usize,
    rule: Option<u8>,
    is_right: bool,
    is_first: bool,
}

/// A state of the automaton: a state of the sequencer, and the moves that are known to lead from it.
struct State {
    sequencer: Sequencer,
    /// For each kind of item, the number of the move that such an item makes from here, once
    /// it is known.
    moves: Vec<Option<u32>>,
}

/// What one item does from one state: the state that follows, and the cycles that it adds.
struct Move {
    next_state: usize,
    tally: Tally,
}

/// How often each move was made, indexed by the move's number.
type Counts = Vec<u64>;

/// Counts the cycles of a program, and remembers each state and move that it has worked out.
pub(super) struct Automaton<'a> {
    tree: Tree<'a>,
    expander: Expander<'a>,
    rules: &'a Rules,
    states: Vec<State>,
    state_numbers: HashMap<Sequencer, usize>,
    state: usize,
    moves: Vec<Move>,
    ruled_kinds: HashMap<RuledKind, usize>,
}

impl Automaton<'_> {
    pub(super) fn run(code: &Code, policy: &Policy, rules: &Rules) -> Tally {
        let mut automaton = Automaton {
            tree: Tree::new(code, &policy.pruning),
            expander: Expander { code, policy },
            rules,
            states: Vec::new(),
            state_numbers: HashMap::new(),
            state: 0,
            moves: Vec::new(),
            ruled_kinds: HashMap::new(),
        };
        automaton.enter(Sequencer::new(0));
        let root = automaton.tree.root();
        let mut counts = Counts::new();
        let mut last = Instruction::new(Op::Combine, root.subtree.node, true);
        let mut take = |item| {
            if let Item::Run(instruction) = item {
                last = instruction;
            }
            automaton.take(item, &mut counts);
        };
        if policy.on_demand.is_empty() {
            Expander { code, policy }.pass(root, &mut take);
        } else {
            Program::new(code, policy).map(Item::Run).for_each(take);
        }
        let mut total = automaton.sum(&counts);
        automaton.states[automaton.state]
            .sequencer
            .drain(last, &mut total);
        total
    }

    fn enter(&mut self, sequencer: Sequencer) {
        self.state = *self
            .state_numbers
            .entry(sequencer)
            .or_insert_with_key(|sequencer| {
                self.states.push(State {
                    sequencer: sequencer.clone(),
                    moves: Vec::new(),
                });
                self.states.len() - 1
            });
    }

    /// Takes one item of the program, and counts the moves that it makes.
    #[inline]
    fn take(&mut self, item: Item, counts: &mut Counts) {
        let kind = match item {
            Item::Run(Instruction {
                op,
                node,
                merged,
                last,
                feeds_decision,
                // Only a list resorts, and its `Resort` is an instruction by itself.
                resorts: _,
                // Only a rule of costs looks at this, and `number_of` tells the rules apart.
                kind: _,
            }) => ItemKind {
                stage: node.stage,
                what: op.code(),
                last,
                merged: merged || feeds_decision,
                merged_on_right: merged && node.is_right(),
            },
            Item::Descend { subtree, last } => match self.tree.likeness(subtree) {
                Some(likeness @ ..LIKENESSES) if self.expander.policy.is_plain() => ItemKind {
                    stage: subtree.node.stage,
                    what: Op::COUNT + likeness,
                    last,
                    merged: false,
                    merged_on_right: false,
                },
                _ => return self.descend(subtree, last, counts),
            },
        };
        let kind = self.number_of(item, &kind);
        let number = match self.states[self.state].moves.get(kind) {
            Some(&Some(known)) => known as usize,
            _ => self.learn(item, kind),
        };
        if counts.len() <= number {
            counts.resize(number + 1, 0);
        }
        counts[number] += 1;
        self.state = self.moves[number].next_state;
    }

    /// A small number that `item` shares only with items that make the same move from the present state.
    #[inline]
    fn number_of(&mut self, item: Item, kind: &ItemKind) -> usize {
        if !self.rules.has_cost_rules() {
            return kind.index();
        }
        let (node, rule) = match item {
            Item::Run(instruction) => {
                let sequencer = &self.states[self.state].sequencer;
                (
                    instruction.node,
                    sequencer.rule_for(self.rules, instruction),
                )
            }
            Item::Descend { subtree, .. } => (subtree.node, None),
        };
        let ruled = RuledKind {
            index: kind.index(),
            rule,
            is_right: node.is_right(),
            is_first: node.offset == 0,
        };
        let unused_number = self.ruled_kinds.len();
        *self.ruled_kinds.entry(ruled).or_insert(unused_number)
    }

    fn descend(&mut self, subtree: Subtree, last: bool, counts: &mut Counts) {
        let root_stage = self.rules.layout.channel_stage;
        if subtree.node.stage + PROGRESS_STAGES == root_stage {
            tracing::trace!(target: "progress", done = subtree.node.offset, total = 1u64 << root_stage);
        }
        let children = self.tree.fork(subtree);
        let last = Last::of(&self.tree, children, last);
        self.expander
            .expand(children, last, &mut |item| self.take(item, counts));
    }

    /// Works an item out, and returns the number of its move.
    #[cold]
    fn learn(&mut self, item: Item, kind: usize) -> usize {
        let from = self.state;
        let tally = match item {
            Item::Run(instruction) => {
                let mut sequencer = self.states[from].sequencer.clone();
                let tally = issue(&mut sequencer, self.rules, instruction);
                self.enter(sequencer);
                tally
            }
            Item::Descend { subtree, last } => {
                let mut counts = Counts::new();
                self.descend(subtree, last, &mut counts);
                self.sum(&counts)
            }
        };
        let number = self.moves.len();
        self.moves.push(Move {
            next_state: self.state,
            tally,
        });
        let known = &mut self.states[from].moves;
        known.resize(known.len().max(kind + 1), None);
        known[kind] = Some(number as u32);
        number
    }

    fn sum(&self, counts: &Counts) -> Tally {
        let mut total = Tally::default();
        for (made, &times) in self.moves.iter().zip(counts) {
            if times > 0 {
                total.add(&made.tally, times);
            }
        }
        total
    }
}

//! Where the cycles went.

use std::collections::BTreeMap;

use polar_core::Node;

use super::layout::Piece;
use super::observer::Observer;
use super::rules::Plan;
use crate::{Access, Activity, Bank, Instruction, Op, Phase};

/// One of the things that a [`Tally`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Counter {
    Cycles { op: Op, stage: u8, phase: Phase },
    Instructions { op: Op, stage: u8 },
    Accesses { bank: Bank, write: bool },
    RuleMatches(u8),
    RuleCycles(u8),
}

/// The cycles, instructions and accesses to memory of one frame's decode.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally(BTreeMap<Counter, u64>);

impl Tally {
    /// The decode latency in cycles.
    pub fn total(&self) -> u64 {
        self.cycles().map(|(.., cycles)| cycles).sum()
    }

    /// The number of cycles for each operation, stage and phase. Every cycle is in exactly one entry.
    pub fn cycles(&self) -> impl Iterator<Item = (Op, u8, Phase, u64)> {
        self.0
            .iter()
            .filter_map(|(counter, &count)| match *counter {
                Counter::Cycles { op, stage, phase } => Some((op, stage, phase, count)),
                Counter::Instructions { .. } | Counter::Accesses { .. } => None,
                Counter::RuleMatches(_) | Counter::RuleCycles(_) => None,
            })
    }

    /// The number of instructions for each operation and stage. An instruction whose stage is not
    /// stored counts each time that it runs.
    pub fn instructions(&self) -> impl Iterator<Item = (Op, u8, u64)> {
        self.0
            .iter()
            .filter_map(|(counter, &count)| match *counter {
                Counter::Instructions { op, stage } => Some((op, stage, count)),
                Counter::Cycles { .. } | Counter::Accesses { .. } => None,
                Counter::RuleMatches(_) | Counter::RuleCycles(_) => None,
            })
    }

    /// The number of accesses to each bank. The flag is true for writes, and false for reads.
    pub fn accesses(&self) -> impl Iterator<Item = (Bank, bool, u64)> {
        self.0
            .iter()
            .filter_map(|(counter, &count)| match *counter {
                Counter::Accesses { bank, write } => Some((bank, write, count)),
                Counter::Cycles { .. } | Counter::Instructions { .. } => None,
                Counter::RuleMatches(_) | Counter::RuleCycles(_) => None,
            })
    }

    /// How many instructions have got their costs from the rule at `index` of the controller's rules.
    pub fn rule_matches(&self, index: u8) -> u64 {
        *self.0.get(&Counter::RuleMatches(index)).unwrap_or(&0)
    }

    /// The cycles of work and overhead that those instructions own.
    pub fn rule_cycles(&self, index: u8) -> u64 {
        *self.0.get(&Counter::RuleCycles(index)).unwrap_or(&0)
    }

    /// The tally of `decodes` decodes like this one.
    pub fn times(&self, decodes: u64) -> Self {
        let mut total = Self::default();
        total.add(self, decodes);
        total
    }

    /// How many times a PE takes a pair of LLRs.
    pub fn pe_operations(&self) -> u64 {
        let on_pes = self.instructions().filter(|(op, ..)| op.uses_pes());
        on_pes.map(|(_, stage, count)| count << stage).sum()
    }

    pub(crate) fn instructions_of(&self, wanted: Op) -> u64 {
        let own = self.instructions().filter(|(op, ..)| *op == wanted);
        own.map(|(.., count)| count).sum()
    }

    pub(super) fn add_work(&mut self, op: Op, stage: u8, cycles: u64) {
        if cycles > 0 {
            self.increase(
                Counter::Cycles {
                    op,
                    stage,
                    phase: Phase::Work,
                },
                cycles,
            );
        }
    }

    fn increase(&mut self, counter: Counter, count: u64) {
        *self.0.entry(counter).or_default() += count;
    }

    fn count_access(&mut self, access: Option<Access>) {
        if let Some(Access { bank, write, .. }) = access {
            self.increase(Counter::Accesses { bank, write }, 1);
        }
    }

    pub(super) fn add(&mut self, other: &Self, times: u64) {
        for (&counter, count) in &other.0 {
            self.increase(counter, count * times);
        }
    }

    /// Adds everything that was counted since `earlier` again, `times` more times.
    pub(super) fn repeat_since(&mut self, earlier: &Self, times: u64) {
        for (counter, count) in &mut self.0 {
            let since = *count - earlier.0.get(counter).unwrap_or(&0);
            *count += since * times;
        }
    }
}

impl Observer for Tally {
    fn own(&mut self, _: i64, cycles: u64, activity: Activity) {
        let counter = Counter::Cycles {
            op: activity.instruction.op,
            stage: activity.instruction.node.stage,
            phase: activity.phase,
        };
        self.increase(counter, cycles);
        if let Some(rule) = activity.rule {
            self.increase(Counter::RuleCycles(rule), cycles);
        }
    }

    fn count(&mut self, Instruction { op, node, .. }: Instruction, plan: &Plan) {
        if let Some(rule) = plan.rule {
            self.increase(Counter::RuleMatches(rule), 1);
        }
        let stage = node.stage;
        self.increase(Counter::Instructions { op, stage }, 1);
    }

    fn read(&mut self, _: i64, _: Node, _: Piece, access: Option<Access>) {
        self.count_access(access);
    }

    fn write(&mut self, _: i64, _: Node, _: Piece, access: Option<Access>) {
        self.count_access(access);
    }
}

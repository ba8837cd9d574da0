//! Where the cycles went.

use std::collections::BTreeMap;

use super::observer::Observer;
use crate::{Access, Activity, Bank, Op, Phase};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Counter {
    Cycles(Op, u8, Phase),
    Instructions(Op, u8),
    Accesses(Bank, bool),
}

/// The counts of one frame's decode.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally(BTreeMap<Counter, u64>);

impl Tally {
    /// The decode latency in cycles.
    pub fn total(&self) -> u64 {
        self.cycles().map(|(.., cycles)| cycles).sum()
    }

    /// Cycles by operation, stage and phase. Every cycle is in exactly one entry.
    pub fn cycles(&self) -> impl Iterator<Item = (Op, u8, Phase, u64)> {
        self.0
            .iter()
            .filter_map(|(counter, &count)| match *counter {
                Counter::Cycles(op, stage, phase) => Some((op, stage, phase, count)),
                _ => None,
            })
    }

    /// Instructions by operation and stage.
    pub fn instructions(&self) -> impl Iterator<Item = (Op, u8, u64)> {
        self.0
            .iter()
            .filter_map(|(counter, &count)| match *counter {
                Counter::Instructions(op, stage) => Some((op, stage, count)),
                _ => None,
            })
    }

    /// Accesses by bank, and by whether they write.
    pub fn accesses(&self) -> impl Iterator<Item = (Bank, bool, u64)> {
        self.0
            .iter()
            .filter_map(|(counter, &count)| match *counter {
                Counter::Accesses(bank, write) => Some((bank, write, count)),
                _ => None,
            })
    }

    /// How many times a PE takes a pair of LLRs.
    pub fn pe_operations(&self) -> u64 {
        self.instructions()
            .filter(|(op, ..)| op.uses_pes())
            .map(|(_, stage, count)| count << stage)
            .sum()
    }

    pub(super) fn of_instruction(op: Op, stage: u8) -> Self {
        Self(BTreeMap::from([(Counter::Instructions(op, stage), 1)]))
    }

    pub(super) fn add(&mut self, other: &Self, times: u64) {
        other
            .0
            .iter()
            .for_each(|(&counter, count)| *self.0.entry(counter).or_default() += count * times);
    }

    /// Repeats everything counted since `earlier`, so many more times.
    pub(super) fn repeat_since(&mut self, earlier: &Self, times: u64) {
        for (counter, count) in &mut self.0 {
            *count += (*count - earlier.0.get(counter).unwrap_or(&0)) * times;
        }
    }
}

impl Observer for Tally {
    fn own(
        &mut self,
        _: i64,
        cycles: u64,
        Activity {
            instruction, phase, ..
        }: Activity,
    ) {
        *self
            .0
            .entry(Counter::Cycles(
                instruction.op,
                instruction.node.stage,
                phase,
            ))
            .or_default() += cycles;
    }

    fn access(&mut self, _: i64, access: Access) {
        *self
            .0
            .entry(Counter::Accesses(access.bank, access.write))
            .or_default() += 1;
    }
}

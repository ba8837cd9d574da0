//! When partial sums can be read, where they have a memory or are made beside other work.

use super::wait::Wait;
use crate::timing::observer::{Effect, Observer};
use crate::timing::rules::{Plan, Rules};
use crate::{Instruction, Op, PartialSums, Ports, Stall};

/// The chunks of one `store` or `combine`, which are written at a steady pace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Written {
    stage: u8,
    chunks: u64,
    width: u64,
    /// Cycles from one write to the next.
    period: u64,
    /// The cycle of the last write.
    last: i64,
}

impl Written {
    /// The writes of an instruction whose last write is in cycle `last`. If its plan has no chunks,
    /// the whole node is written at once.
    fn new(memory: &PartialSums, instruction: Instruction, plan: &Plan, last: i64) -> Self {
        let node = instruction.node;
        Self {
            stage: node.stage,
            chunks: plan.chunks.max(1),
            width: if plan.chunks == 0 {
                node.size()
            } else {
                plan.width
            },
            period: memory.lone_read_cycles(instruction.op) + plan.chunk_cycles,
            last,
        }
    }

    fn cycle_of(&self, chunk: u64) -> i64 {
        self.last - ((self.chunks - 1 - chunk) * self.period) as i64
    }
}

impl PartialSums {
    /// The cycles that each chunk of `op` spends on its read before it works. Only a `combine` on a
    /// single port has any, since that port cannot read for one chunk while it writes another.
    pub(super) fn lone_read_cycles(&self, op: Op) -> u64 {
        if op == Op::Combine && self.ports == Some(Ports::Single) {
            self.read_latency_cycles.max(1).into()
        } else {
            0
        }
    }
}

/// The sequencer's record of the partial sums that can still delay an instruction. Each field
/// becomes `None` once it can delay nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Sums {
    newest: Option<Written>,
    /// The last cycle of an overlapped unit's work and overhead.
    busy_until: Option<i64>,
    /// The cycle in which an overlapped unit begins the last chunk of its newest `combine`.
    reads_until: Option<i64>,
}

impl Sums {
    pub(super) fn is_settled(&self) -> bool {
        *self == Self::default()
    }

    /// Renumbers the cycles so that `origin` becomes cycle 0, and forgets what cannot hold up that cycle.
    pub(crate) fn rebase(&mut self, memory: &PartialSums, origin: i64) {
        let rebased = |cycle: i64| Some(cycle - origin).filter(|&cycle| cycle >= 0);
        self.busy_until = self.busy_until.and_then(rebased);
        self.reads_until = self.reads_until.and_then(rebased);
        let latency = i64::from(memory.read_latency_cycles);
        self.newest = self.newest.filter(|newest| newest.last + latency >= origin);
        if let Some(newest) = &mut self.newest {
            newest.last -= origin;
        }
    }

    /// Extends `wait` until all partial sums are written.
    pub(super) fn all_written(&self, wait: Wait) -> Wait {
        self.newest
            .map_or(wait, |newest| wait.until(Stall::SumsLate, newest.last))
    }

    /// Extends `wait` until the partial-sum unit has nothing left to do.
    pub(super) fn idle(&self, wait: Wait) -> Wait {
        let written = self.all_written(wait);
        self.busy_until
            .map_or(written, |cycle| written.until(Stall::SumsLate, cycle))
    }

    /// Extends `wait` until the first chunk of an instruction that takes no LLRs has its partial sums.
    pub(super) fn before_first_chunk(&self, memory: &PartialSums, op: Op, wait: Wait) -> Wait {
        let reads_ahead = op == Op::Combine && memory.lone_read_cycles(op) == 0;
        match self.newest {
            Some(newest) if reads_ahead => {
                let arrival = newest.last + i64::from(memory.read_latency_cycles);
                self.all_written(wait).until(Stall::SumsLatency, arrival)
            }
            _ if matches!(op, Op::Store | Op::Combine | Op::Choose) => self.all_written(wait),
            _ => wait,
        }
    }

    /// Extends `wait` until a g of `stage` has its partial sums up to `last_bit`.
    pub(super) fn before_g(
        &self,
        memory: &PartialSums,
        stage: u8,
        last_bit: u64,
        mut wait: Wait,
    ) -> Wait {
        let latency = i64::from(memory.read_latency_cycles);
        if let Some(newest) = self.newest.filter(|newest| newest.stage == stage) {
            let written = newest.cycle_of(last_bit / newest.width);
            wait = wait
                .until(Stall::SumsLate, written)
                .until(Stall::SumsLatency, written + latency);
        }
        let port_taken_until = match memory.ports {
            None => None,
            Some(Ports::Dual) => self.reads_until,
            Some(Ports::Single) => self.newest.map(|newest| newest.last + latency),
        };
        port_taken_until.map_or(wait, |cycle| wait.until(Stall::SumsPort, cycle))
    }

    /// Notes that a `store` or `combine` has made its last write in cycle `last`.
    pub(super) fn note(&mut self, rules: &Rules, instruction: Instruction, plan: &Plan, last: i64) {
        self.newest = Some(Written::new(
            &rules.architecture.partial_sums,
            instruction,
            plan,
            last,
        ));
    }

    /// An overlapped unit takes a `store` or `combine`, from cycle `now` on. `bits` is the newest decision.
    pub(super) fn run_beside(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        now: i64,
        bits: Wait,
        observer: &mut impl Observer,
    ) {
        let memory = &rules.architecture.partial_sums;
        let has_cycles = plan.before + plan.chunks + plan.after > 0;
        // An instruction without cycles is wiring, and does not wait for the unit.
        let turn = match self.busy_until {
            Some(cycle) if has_cycles => cycle.max(now - 1),
            _ => now - 1,
        };
        let prepared = turn + plan.before as i64;
        if plan.chunks == 0 {
            let wound_up = prepared + plan.after as i64;
            let last = self.all_written(bits).end().max(wound_up);
            self.busy_until = self.busy_until.max(Some(wound_up));
            self.note(rules, instruction, plan, last);
            observer.write_sums(last, instruction.node, instruction.node.size());
            return observer.complete(Effect::In(last), instruction);
        }

        let ready = self
            .before_first_chunk(memory, instruction.op, bits)
            .end()
            .max(prepared);
        let mut written = Written::new(memory, instruction, plan, ready);
        written.last += (plan.chunks * written.period) as i64;
        let work_before_write = plan.chunk_cycles as i64 - 1;
        self.newest = Some(written);
        self.busy_until = Some(written.last + plan.after as i64);
        if instruction.op == Op::Combine {
            self.reads_until = Some(written.last - work_before_write);
        }

        // The sums are worked out with the first chunk, so that a g can take them as they are written.
        observer.complete(Effect::In(written.cycle_of(0)), instruction);
        for chunk in 0..plan.chunks {
            let cycle = written.cycle_of(chunk);
            observer.work_beside(cycle - work_before_write..=cycle);
            let bits = plan.slice(chunk, instruction.node.size()).end;
            observer.write_sums(cycle, instruction.node, bits);
        }
    }
}

//! Issues chunks in program order, each as early as its operands and the memory ports allow.

use std::collections::VecDeque;
use std::ops::Range;

use polar_core::NodeKind;

use super::observer::Observer;
use super::rules::{Plan, Rules};
use super::wait::Wait;
use crate::layout::pairs;
use crate::{Activity, Bank, Instruction, Op, Phase, Ports, Stall};

/// All that the past can do to the future.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sequencer {
    /// The first cycle without an owner.
    pub(super) now: i64,
    /// The newest results of the PEs, on their way out of the array.
    results: Wait,
    /// The newest decision.
    bits: Wait,
    /// The last chunks of the newest PE operation, on their way into memory, and their stage.
    writing: VecDeque<Wait>,
    writing_stage: u8,
    /// The last chunks of the operation that made the current instruction's operands.
    operands: VecDeque<Wait>,
    /// Write ports that are booked, oldest first.
    booked: Vec<(i64, Bank)>,
}

impl Sequencer {
    pub(super) fn new(now: i64) -> Self {
        let idle = Wait::at(now - 1);
        let (writing, operands) = (VecDeque::new(), VecDeque::new());
        Self {
            now,
            results: idle,
            bits: idle,
            writing,
            writing_stage: 0,
            operands,
            booked: Vec::new(),
        }
    }

    /// Makes `now` 0 and drops what has finished, so that states with the same future are equal.
    pub(super) fn rebase(&mut self) {
        self.retire();
        let origin = std::mem::take(&mut self.now);
        let waits = [&mut self.results, &mut self.bits]
            .into_iter()
            .chain(&mut self.writing)
            .chain(&mut self.operands);
        waits.for_each(|wait| wait.rebase(origin));
        self.booked
            .iter_mut()
            .for_each(|(cycle, _)| *cycle -= origin);
        if self.writing.is_empty() {
            self.writing_stage = 0;
        }
    }

    fn retire(&mut self) {
        for chunks in [&mut self.writing, &mut self.operands] {
            while chunks.pop_front_if(|wait| wait.end() < self.now).is_some() {}
        }
        self.booked.retain(|&(cycle, _)| cycle >= self.now);
    }

    /// Whether every operand of the current instruction is in memory.
    pub(super) fn has_operands(&self) -> bool {
        self.operands.is_empty()
    }

    fn own(&mut self, cycles: u64, activity: Activity, observer: &mut impl Observer) {
        if cycles > 0 {
            observer.own(self.now, cycles, activity);
            self.now += cycles as i64;
        }
    }

    fn wait(
        &mut self,
        wait: Wait,
        phase: fn(Stall) -> Phase,
        activity: Activity,
        observer: &mut impl Observer,
    ) {
        if wait.end() >= self.now {
            for (cause, end) in wait.causes() {
                self.own(
                    (end + 1 - self.now).max(0) as u64,
                    Activity {
                        phase: phase(cause),
                        ..activity
                    },
                    observer,
                );
            }
        }
    }

    /// Starts an instruction. Its chunks and [`Self::end`] follow.
    pub(super) fn begin(
        &mut self,
        instruction: Instruction,
        plan: &Plan,
        observer: &mut impl Observer,
    ) {
        let activity = Activity {
            instruction,
            chunk: 0,
            phase: Phase::Before,
        };
        self.own(plan.before, activity, observer);
        if plan.chunks == 0 {
            return;
        }
        self.wait(self.bits, Phase::WaitBits, activity, observer);
        if needs_results(instruction) {
            self.wait(self.results, Phase::WaitLlrs, activity, observer);
        }
        // An older producer has been read in full already, by the f that came between.
        if instruction
            .operand()
            .is_some_and(|operand| operand.stage == self.writing_stage)
        {
            self.operands.clone_from(&self.writing);
        }
        if instruction.op.uses_pes() {
            self.writing.clear();
        }
    }

    pub(super) fn chunk(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        chunk: u64,
        observer: &mut impl Observer,
    ) {
        let activity = Activity {
            instruction,
            chunk,
            phase: Phase::Work,
        };
        let Some(operand) = instruction.operand() else {
            return self.own(plan.chunk_cycles, activity, observer);
        };
        self.retire();
        let taken = plan.slice(chunk, pairs(operand.stage));
        let newest_llr = operand.size() - pairs(operand.stage) + taken.end - 1;
        let chunks_behind = (operand.size() - 1) / rules.layout.pes - newest_llr / rules.layout.pes;
        if let Some(&wait) = self.operands.iter().nth_back(chunks_behind as usize) {
            self.wait(wait, Phase::WaitLlrs, activity, observer);
        }
        let mut reading = self.read(rules, operand.stage, taken.clone(), activity, observer);
        self.own(plan.chunk_cycles, activity, observer);
        let issued = self.now - 1;
        observer.take(issued, instruction, taken.clone());

        let arrived = Wait::at(issued).plus(
            Stall::ReadLatency,
            rules.architecture.memory.read_latency_cycles,
        );
        if instruction.op.uses_pes() {
            self.results = arrived.plus(Stall::PePipeline, rules.architecture.pe.pipeline_cycles);
            if plan.chunk_cycles > 1 || self.results.end() > issued {
                reading.clear();
            }
            self.write(
                rules,
                instruction.node.stage,
                taken,
                &reading,
                activity,
                observer,
            );
        } else {
            self.bits = arrived;
        }
    }

    /// Reads in order, stalling where a port is taken. Returns the banks read in the last cycle.
    fn read(
        &mut self,
        rules: &Rules,
        stage: u8,
        pairs: Range<u64>,
        activity: Activity,
        observer: &mut impl Observer,
    ) -> Vec<Bank> {
        let single = rules.architecture.memory.ports == Ports::Single;
        let mut reading = Vec::new();
        for word in rules.layout.read(stage, pairs) {
            let access = rules.layout.access(stage, word, false);
            loop {
                let cause = if reading.len() as u64 == rules.layout.banks {
                    Stall::MemoryWidth
                } else if single && self.booked.contains(&(self.now, access.bank)) {
                    Stall::PortConflict
                } else {
                    break;
                };
                self.own(
                    1,
                    Activity {
                        phase: Phase::WaitPort(cause),
                        ..activity
                    },
                    observer,
                );
                reading.clear();
            }
            reading.push(access.bank);
            observer.access(self.now, access);
        }
        reading
    }

    /// Books the first free write ports, in order. `reading` is read as the results come out.
    fn write(
        &mut self,
        rules: &Rules,
        stage: u8,
        llrs: Range<u64>,
        reading: &[Bank],
        activity: Activity,
        observer: &mut impl Observer,
    ) {
        let memory = &rules.architecture.memory;
        let single = memory.ports == Ports::Single;
        let mut cycle = self
            .results
            .end()
            .max(self.booked.last().map_or(i64::MIN, |booking| booking.0));
        let mut wait = self.results;
        for word in rules.layout.write(stage, llrs) {
            let access = rules.layout.access(stage, word, true);
            if single && cycle == self.results.end() && reading.contains(&access.bank) {
                cycle += 1;
                wait = wait.until(Stall::PortConflict, cycle);
            }
            let mut same_cycle = self
                .booked
                .iter()
                .rev()
                .take_while(|booking| booking.0 == cycle);
            cycle += i64::from(same_cycle.any(|booking| booking.1 == access.bank));
            self.booked.push((cycle, access.bank));
            observer.access(cycle, access);
        }
        observer.written(cycle, stage, activity.chunk);
        let queued = if single && memory.word_llrs.is_none() {
            Stall::PortConflict
        } else {
            Stall::MemoryWidth
        };
        let wait = wait
            .until(queued, cycle)
            .plus(Stall::WriteLatency, memory.write_latency_cycles);
        self.writing
            .push_back(wait.plus(Stall::NoBypass, !memory.bypass));
        self.writing_stage = stage;
    }

    pub(super) fn end(
        &mut self,
        instruction: Instruction,
        plan: &Plan,
        observer: &mut impl Observer,
    ) {
        self.operands.clear();
        if !instruction.op.uses_pes() {
            if needs_results(instruction) {
                self.bits = self.bits.and(self.results);
            }
            self.bits = self
                .bits
                .and(Wait::at(self.now - 1))
                .plus(Stall::NodeUnit, plan.latency);
            observer.complete(self.bits.end(), instruction, plan.deferred);
        }
        let chunk = plan.chunks.saturating_sub(1);
        self.own(
            plan.after,
            Activity {
                instruction,
                chunk,
                phase: Phase::After,
            },
            observer,
        );
    }

    /// Waits for the last decision, in the name of the program's last instruction.
    pub(super) fn drain(&mut self, instruction: Instruction, observer: &mut impl Observer) {
        self.wait(
            self.bits,
            Phase::WaitBits,
            Activity {
                instruction,
                chunk: 0,
                phase: Phase::Work,
            },
            observer,
        );
    }
}

/// Whether it decides on the PEs' outputs. The bits of a Rate-0 node are known without them.
fn needs_results(instruction: Instruction) -> bool {
    instruction.merged && instruction.op != Op::Decide(NodeKind::Rate0)
}

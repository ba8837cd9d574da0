//! Issues chunks in program order, each as early as its operands and the memory ports allow.

use std::collections::VecDeque;
use std::ops::Range;

use polar_core::{Node, NodeKind};

use super::makers::Makers;
use super::ports::{BankSet, Bookings};
use super::previous::Previous;
use super::sums::Sums;
use super::wait::Wait;
use crate::timing::layout::pairs;
use crate::timing::observer::{Effect, Observer};
use crate::timing::rules::{Plan, Rules};
use crate::{Activity, Charged, Fills, Instruction, Op, Phase, Program, Stall};

/// Gives each chunk its cycle. Its fields are all that earlier instructions can do to delay later ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sequencer {
    /// The first cycle without an owner.
    pub(crate) now: i64,
    /// When the newest results of the PEs leave the array.
    pub(super) results: Wait,
    /// When the bits of the newest decision are ready.
    bits: Wait,
    /// When each of the last chunks of the newest f or g can be read from memory.
    pub(super) writing: VecDeque<Wait>,
    /// The stage of the chunks in `writing`.
    pub(super) writing_stage: u8,
    /// When each of the last chunks of the current instruction's operands can be read from memory.
    pub(super) operands: VecDeque<Wait>,
    pub(super) write_ports: Bookings,
    makers: Makers,
    /// It stays empty if there are no rules of costs.
    previous: Previous,
    sums: Sums,
}

/// Some pairs of LLRs that an instruction takes at once.
struct Chunk<'a> {
    instruction: Instruction,
    plan: &'a Plan,
    number: u64,
    pairs: Range<u64>,
}

impl Sequencer {
    pub(crate) fn new(now: i64) -> Self {
        Self {
            now,
            results: Wait::at(now - 1),
            bits: Wait::at(now - 1),
            writing: VecDeque::new(),
            writing_stage: 0,
            operands: VecDeque::new(),
            write_ports: Bookings::default(),
            makers: Makers::default(),
            previous: Previous::default(),
            sums: Sums::default(),
        }
    }

    /// Makes `now` 0 and drops what has finished, so that states with the same future are equal.
    pub(crate) fn rebase(&mut self, rules: &Rules) {
        self.retire();
        let origin = std::mem::take(&mut self.now);
        self.results.rebase(origin);
        self.bits.rebase(origin);
        for wait in self.writing.iter_mut().chain(&mut self.operands) {
            wait.rebase(origin);
        }
        self.write_ports.rebase(origin);
        self.sums.rebase(&rules.architecture.partial_sums, origin);
        if self.writing.is_empty() {
            self.writing_stage = 0;
        }
    }

    fn retire(&mut self) {
        for chunks in [&mut self.writing, &mut self.operands] {
            while chunks.pop_front_if(|wait| wait.end() < self.now).is_some() {}
        }
        self.write_ports.forget_before(self.now);
    }

    /// Whether every operand of the current instruction is in memory.
    pub(crate) fn has_operands(&self) -> bool {
        self.operands.is_empty() && self.sums.is_settled()
    }

    /// The rule that matches `instruction`, if that is the next to begin.
    #[inline]
    pub(crate) fn rule_for(&self, rules: &Rules, instruction: Instruction) -> Option<u8> {
        if !rules.has_cost_rules() {
            return None;
        }
        // Operands that are not stored are made just before.
        let previous = match instruction.operand() {
            Some(operand) if !rules.layout.is_stored(operand.stage) => {
                Charged::of(self.makers.of(operand).op)
            }
            Some(_) | None => self.previous.before(instruction.op),
        };
        rules.rule_for(instruction, previous)
    }

    /// The plan of `instruction`, if that is the next to begin.
    #[inline]
    pub(crate) fn plan(&self, rules: &Rules, instruction: Instruction) -> Plan {
        rules.plan(instruction, self.rule_for(rules, instruction))
    }

    pub(super) fn own(
        &mut self,
        cycles: u64,
        mut activity: Activity,
        observer: &mut impl Observer,
    ) {
        if cycles > 0 {
            activity.rule = activity.rule.filter(|_| activity.phase.stall().is_none());
            observer.own(self.now, cycles, activity);
            self.now += cycles as i64;
        }
    }

    /// Stalls until `wait` is over, with each cycle under its cause.
    pub(super) fn wait(
        &mut self,
        wait: Wait,
        phase: fn(Stall) -> Phase,
        activity: Activity,
        observer: &mut impl Observer,
    ) {
        if wait.end() < self.now {
            return;
        }
        for (cause, last_cycle) in wait.causes() {
            let cycles = (last_cycle + 1 - self.now).max(0) as u64;
            let phase = phase(cause);
            self.own(cycles, Activity { phase, ..activity }, observer);
        }
    }

    /// Starts an instruction. Its chunks and [`Self::end`] follow.
    pub(crate) fn begin(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        observer: &mut impl Observer,
    ) {
        if instruction.op.uses_pes() {
            self.makers.forget_up_to(instruction.node.stage);
        }
        if rules.is_put_off(instruction) {
            if rules.has_cost_rules() {
                self.makers.note_place(instruction);
            }
            return self.makers.put_off(instruction);
        }
        observer.count(instruction, plan);
        if plan.chunks == 0 {
            return self.prepare(rules, instruction, plan, observer);
        }
        // An older producer has been read in full already, by the f that came between.
        if let Some(operand) = instruction.operand()
            && rules.layout.stored_from(operand.stage) == self.writing_stage
        {
            self.operands.clone_from(&self.writing);
        }
        if instruction.op.uses_pes() {
            self.writing.clear();
        }
    }

    /// Spends the cycles that come before an instruction's first chunk: its overhead, and any wait
    /// for its inputs.
    fn prepare(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        observer: &mut impl Observer,
    ) {
        if rules.has_cost_rules() {
            self.previous.note(instruction.op);
        }
        let activity = plan.activity(instruction, 0, Phase::Before);
        self.own(plan.before, activity, observer);
        if plan.chunks == 0 {
            return;
        }
        let memory = &rules.architecture.partial_sums;
        let inputs = self
            .sums
            .before_first_chunk(memory, instruction.op, self.bits);
        self.wait(inputs, Phase::WaitBits, activity, observer);
        if needs_results(instruction) {
            self.wait(self.results, Phase::WaitLlrs, activity, observer);
        }
    }

    pub(crate) fn chunk(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        number: u64,
        observer: &mut impl Observer,
    ) {
        if let Some(operand) = instruction.operand() {
            let chunk = Chunk {
                instruction,
                plan,
                number,
                pairs: plan.slice(number, pairs(operand.stage)),
            };
            return self.take(rules, operand, &chunk, observer);
        }
        if number == 0 {
            self.prepare(rules, instruction, plan, observer);
        }
        let memory = &rules.architecture.partial_sums;
        let reading = Activity::new(instruction, number, Phase::WaitPort(Stall::SumsPort));
        self.own(memory.lone_read_cycles(instruction.op), reading, observer);
        self.own(
            plan.chunk_cycles,
            plan.activity(instruction, number, Phase::Work),
            observer,
        );
        if rules.writes_sums_memory(instruction) {
            let bits = plan.slice(number, instruction.node.size()).end;
            observer.write_sums(self.now - 1, instruction.node, bits);
        }
    }

    /// Issues a chunk that takes LLRs of `operand`.
    fn take(&mut self, rules: &Rules, operand: Node, chunk: &Chunk, observer: &mut impl Observer) {
        let Chunk {
            instruction, plan, ..
        } = *chunk;
        let taken = chunk.pairs.clone();
        let activity = plan.activity(instruction, chunk.number, Phase::Work);
        let is_stored = rules.layout.is_stored(operand.stage);
        if !is_stored {
            self.remake(rules, operand, taken.clone(), observer);
        }
        if taken.start == 0 {
            self.prepare(rules, instruction, plan, observer);
        }
        self.retire();
        if is_stored {
            self.await_operands(rules, operand.stage, taken.end - 1, activity, observer);
        } else {
            self.wait(self.results, Phase::WaitLlrs, activity, observer);
        }
        if rules.layout.is_in_flip_flops(operand.stage) {
            // These operands come at once, and must not overtake those that are on their way from memory.
            let in_order =
                Wait::at(self.now - 1).until(Stall::ReadLatency, self.results.held_by_read());
            self.wait(in_order, Phase::WaitLlrs, activity, observer);
        }
        if instruction.op == Op::G && !self.sums.is_settled() {
            let memory = &rules.architecture.partial_sums;
            let sums = self.sums.before_g(
                memory,
                instruction.node.stage,
                taken.end - 1,
                Wait::at(self.now - 1),
            );
            self.wait(sums, Phase::WaitBits, activity, observer);
        }
        let mut banks_read = self.read(rules, operand, taken.clone(), activity, observer);
        let last_read = self.now;
        match rules.fills() {
            Some(fills) if instruction.op.uses_pes() => {
                self.share_pes(rules, fills, chunk, activity, observer)
            }
            _ => {
                self.own(plan.chunk_cycles, activity, observer);
                observer.take(self.now - 1, instruction, taken);
            }
        }
        let issued = self.now - 1;

        let architecture = &rules.architecture;
        let arrived = Wait::at(issued).plus(Stall::ReadLatency, rules.read_latency(operand.stage));
        if !instruction.op.uses_pes() {
            self.bits = arrived;
            return;
        }
        self.results = arrived.plus(Stall::PePipeline, architecture.pe.pipeline_cycles);
        if self.results.end() > last_read {
            banks_read = BankSet::default();
        }
        if rules.layout.is_stored(instruction.node.stage) {
            self.write(rules, instruction.node, chunk.number, &banks_read, observer);
        }
    }

    /// Works on a chunk with what older frames leave of the PEs, once for each of its cycles.
    fn share_pes(
        &mut self,
        rules: &Rules,
        fills: Fills,
        chunk: &Chunk,
        activity: Activity,
        observer: &mut impl Observer,
    ) {
        let phase = Phase::WaitPort(Stall::PesTaken);
        for round in 1..=chunk.plan.chunk_cycles {
            let mut rest = chunk.pairs.clone();
            while !rest.is_empty() {
                while rules.free_pes(self.now) == 0 {
                    self.own(1, Activity { phase, ..activity }, observer);
                }
                let part = rest.start..rest.end.min(rest.start + rules.free_pes(self.now));
                rest.start = part.end;
                let taken = match fills {
                    Fills::IdlePes => part.end - part.start,
                    Fills::IdleCycles => rules.layout.pes,
                };
                observer.use_pes(self.now, taken);
                self.own(1, activity, observer);
                if round == chunk.plan.chunk_cycles {
                    observer.take(self.now - 1, chunk.instruction, part);
                }
            }
        }
    }

    /// Makes some pairs of a node that is not stored. They go from the PEs straight into its register.
    fn remake(
        &mut self,
        rules: &Rules,
        node: Node,
        wanted: Range<u64>,
        observer: &mut impl Observer,
    ) {
        let instruction = self.makers.of(node);
        if wanted.start == 0 {
            let rule = self.rule_for(rules, instruction);
            self.makers.keep_rule(node.stage, rule);
        }
        let plan = rules.on_pes(instruction, self.makers.kept_rule(node.stage));

        for results in rules.layout.remade_chunks(node.stage, wanted) {
            if results.start == 0 {
                observer.count(instruction, &plan);
            }
            let chunk = Chunk {
                instruction,
                plan: &plan,
                number: results.start.div_ceil(plan.width),
                pairs: results.clone(),
            };
            self.take(rules, node.parent(), &chunk, observer);

            if results.end == node.size() {
                self.own(plan.after, winding_up(instruction, &plan), observer);
                self.makers.keep_rule(node.stage, None);
            }
        }
    }

    pub(crate) fn end(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        observer: &mut impl Observer,
    ) {
        if rules.runs_beside(instruction) {
            let plan = rules.partial_sums(instruction, plan.rule);
            return self
                .sums
                .run_beside(rules, instruction, &plan, self.now, self.bits, observer);
        }
        self.operands.clear();
        let wind_up = winding_up(instruction, plan);
        // Partial sums without a cycle of work are made in the cycles that wind them up.
        let works_while_winding_up =
            plan.chunks == 0 && matches!(instruction.op, Op::Skip | Op::Store | Op::Combine);
        if works_while_winding_up {
            self.own(plan.after, wind_up, observer);
            self.complete(rules, instruction, plan, observer);
        } else {
            if !instruction.op.uses_pes() {
                self.complete(rules, instruction, plan, observer);
            }
            self.own(plan.after, wind_up, observer);
        }
    }

    /// Lets an instruction that makes no LLRs take effect, once its inputs and its own work are done.
    fn complete(
        &mut self,
        rules: &Rules,
        instruction: Instruction,
        plan: &Plan,
        observer: &mut impl Observer,
    ) {
        if needs_results(instruction) {
            self.bits = self.bits.and(self.results);
        }
        self.bits = self
            .bits
            .and(Wait::at(self.now - 1))
            .plus(Stall::NodeUnit, plan.latency);
        let effect = if plan.deferred {
            Effect::WithNextWork
        } else {
            Effect::In(self.sums.all_written(self.bits).end())
        };
        if rules.writes_sums_memory(instruction) {
            self.sums.note(rules, instruction, plan, self.bits.end());
            if plan.chunks == 0 {
                observer.write_sums(self.bits.end(), instruction.node, instruction.node.size());
            }
        }
        observer.complete(effect, instruction);
    }

    /// Waits for the last decision and its partial sums. The program's last instruction owns those cycles.
    pub(crate) fn drain(&mut self, instruction: Instruction, observer: &mut impl Observer) {
        let activity = Activity::new(instruction, 0, Phase::Work);
        self.wait(
            self.sums.idle(self.bits),
            Phase::WaitBits,
            activity,
            observer,
        );
    }

    /// Issues a whole frame chunk by chunk, and returns its cycles.
    pub(crate) fn run(rules: &Rules, program: Program, observer: &mut impl Observer) -> u64 {
        let mut sequencer = Self::new(1);
        let mut last = None;
        for instruction in program {
            let plan = sequencer.plan(rules, instruction);
            sequencer.begin(rules, instruction, &plan, observer);
            for chunk in 0..plan.chunks {
                sequencer.chunk(rules, instruction, &plan, chunk, observer);
            }
            sequencer.end(rules, instruction, &plan, observer);
            last = Some(instruction);
        }
        if let Some(last) = last {
            sequencer.drain(last, observer);
        }
        sequencer.now as u64 - 1
    }
}

/// Whether the instruction must wait for the PEs' outputs. The bits of a Rate-0 node are known
/// without them, but the final metrics are not.
fn needs_results(instruction: Instruction) -> bool {
    let is_final = instruction.op == Op::Choose;
    let is_rate0 = instruction.op == Op::Decide(NodeKind::Rate0);
    is_final || (instruction.merged && !is_rate0)
}

fn winding_up(instruction: Instruction, plan: &Plan) -> Activity {
    plan.activity(instruction, plan.chunks.saturating_sub(1), Phase::After)
}

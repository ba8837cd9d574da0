//! The wires between the blocks: each step moves values from one to another.

use std::ops::Range;

use polar_core::{Arithmetic, NodeKind, Tie, encode};

use crate::blocks::{
    ChannelMemory, LlrBanks, NodeUnits, OperandRegister, Order, PartialSumUnit, PeArray, Step,
    SumsPlace,
};
use crate::event::Viewed;
use crate::layout::Layout;
use crate::tape::Pending;
use crate::{Event, Listener, Op};

#[derive(Debug)]
pub(crate) struct Datapath<A: Arithmetic> {
    /// The frozen-bit ROM.
    frozen: Vec<bool>,
    channel: ChannelMemory<A::Llr>,
    banks: LlrBanks<A::Llr>,
    operands: OperandRegister<A::Llr>,
    pes: PeArray<A>,
    node_units: NodeUnits<A>,
    partial_sums: PartialSumUnit,
    /// The decided bits of u.
    pub(crate) bits: Vec<u8>,
    pub(crate) cycle: u64,
}

#[inline(always)]
fn span(first: u32, count: u32) -> Range<usize> {
    first as usize..first as usize + count as usize
}

impl<A: Arithmetic<Llr: Viewed>> Datapath<A> {
    pub(crate) fn new(
        arithmetic: A,
        tie: Tie,
        layout: &Layout,
        frozen: Vec<bool>,
        precompute: bool,
    ) -> Self {
        let length = frozen.len();
        Self {
            frozen,
            channel: ChannelMemory::new(layout),
            banks: LlrBanks::new(layout, precompute),
            operands: OperandRegister::new(length, precompute),
            pes: PeArray::new(arithmetic, precompute),
            node_units: NodeUnits::new(arithmetic, tie, length),
            partial_sums: PartialSumUnit::new(layout.channel_stage),
            bits: vec![0; length],
            cycle: 0,
        }
    }

    pub(crate) fn load(&mut self, llrs: &[f64]) {
        self.cycle = 0;
        self.channel.load(llrs);
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub(crate) fn codeword(&self) -> &[u8] {
        self.partial_sums
            .get(SumsPlace::left(self.bits.len().ilog2() as u8))
    }

    /// Takes steps up to the end of `last_cycle`, and returns how many.
    pub(crate) fn run(
        &mut self,
        pending: &Pending,
        last_cycle: u64,
        listener: &mut Option<&mut dyn Listener>,
    ) -> usize {
        let Some(listener) = listener else {
            return self.take_steps(pending.steps, last_cycle);
        };
        for (done, (step, order)) in pending.steps.iter().zip(pending.orders).enumerate() {
            if self.take_steps(std::slice::from_ref(step), last_cycle) == 0 {
                return done;
            }
            if let Some(event) = self.event(step, order) {
                listener.event(event);
            }
        }
        pending.steps.len()
    }

    fn take_steps(&mut self, steps: &[Step], last_cycle: u64) -> usize {
        for (done, step) in steps.iter().enumerate() {
            match *step {
                Step::Cycle if self.cycle == last_cycle => return done,
                Step::Cycle => self.cycle += 1,
                Step::ReadChannel { cell, slot, count } => {
                    self.operands.slots.copy_from(
                        slot as usize,
                        &self.channel.cells,
                        span(cell, count),
                    );
                }
                Step::Read { cell, slot, count } => {
                    self.operands.slots.copy_from(
                        slot as usize,
                        &self.banks.cells,
                        span(cell, count),
                    );
                }
                Step::SelectOperands {
                    stage,
                    first,
                    count,
                } => {
                    let sums = self.partial_sums.get(SumsPlace::left(stage));
                    self.operands.select(first as usize, count as usize, sums);
                }
                Step::Compute {
                    op,
                    stage,
                    first,
                    count,
                    result,
                    ..
                } => {
                    let sums = &self.partial_sums.get(SumsPlace::left(stage))[span(first, count)];
                    let operands = self.operands.pairs(count as usize);
                    self.pes.compute(op, operands, sums, result as usize);
                }
                Step::Write {
                    result,
                    cell,
                    count,
                } => {
                    self.banks.cells.copy_from(
                        cell as usize,
                        &self.pes.results,
                        span(result, count),
                    );
                }
                Step::RewindResults { result, count } => {
                    self.pes.results.move_to_start(span(result, count))
                }
                Step::FeedResults {
                    result,
                    first,
                    count,
                } => {
                    self.node_units
                        .receive(first as usize, &self.pes.results.llrs[span(result, count)]);
                }
                Step::FeedCandidates { stage, result } => {
                    let sums = self.partial_sums.get(SumsPlace::left(stage));
                    self.pes
                        .results
                        .select_into(result as usize, sums, &mut self.node_units.input);
                }
                Step::FeedOperands {
                    stage,
                    first,
                    count,
                } => self.feed_operands(stage, first as usize, count as usize),
                Step::FeedLoaded => self.node_units.receive(0, &self.channel.loaded),
                Step::Decide {
                    kind,
                    stage,
                    offset,
                    ..
                } => self.decide(kind, span(offset, 1 << stage)),
                Step::Store(place) => self.partial_sums.store(place, &self.node_units.output),
                Step::StoreZeros(place) => self.partial_sums.store_zeros(place),
                Step::Combine(place) => self.partial_sums.combine(place),
            }
        }
        steps.len()
    }

    fn feed_operands(&mut self, stage: u8, first: usize, count: usize) {
        let [lower, upper] = self.operands.pairs(count);
        self.node_units.receive(first, lower);
        if stage > 0 {
            self.node_units.receive((1 << (stage - 1)) + first, upper);
        }
    }

    #[inline(always)]
    fn decide(&mut self, kind: NodeKind, node: Range<usize>) {
        let codeword = self.node_units.decide(kind, &self.frozen[node.clone()]);
        match &mut self.bits[node] {
            [bit] => *bit = codeword[0],
            bits => {
                bits.copy_from_slice(codeword);
                encode(bits);
            }
        }
    }

    /// What a listener hears of a step that has just been taken.
    fn event(&self, step: &Step, order: &Order) -> Option<Event<'_>> {
        match (*step, *order) {
            (_, Order::Cycle(activity)) => Some(Event::Cycle {
                cycle: self.cycle,
                activity,
            }),
            (_, Order::Read(transfer)) => transfer.access(false).map(Event::Access),
            (_, Order::Write(transfer)) => transfer.access(true).map(Event::Access),
            (
                Step::Compute {
                    op,
                    stage,
                    first,
                    count,
                    result,
                    bypassed,
                },
                Order::Take { instruction, .. },
            ) => {
                let sums = &self.partial_sums.get(SumsPlace::left(stage))[span(first, count)];
                let results = &self.pes.results;
                let candidates = results.candidates.as_ref().filter(|_| op == Op::Fg);
                let view = |plane| Viewed::view(&Vec::as_slice(plane)[span(result, count)]);
                Some(Event::Compute {
                    index: instruction.node.offset + u64::from(first),
                    operands: self.operands.pairs(count as usize).map(Viewed::view),
                    sums: if op == Op::G { sums } else { &[] },
                    results: view(&results.llrs),
                    candidates: candidates.map(|both| both.each_ref().map(view)),
                    bypassed,
                })
            }
            (Step::Decide { has_llrs, .. }, Order::Complete(instruction)) => {
                let bits = &self.bits[instruction.node.range()];
                let llrs = if has_llrs {
                    &self.node_units.input[..bits.len()]
                } else {
                    &[]
                };
                Some(Event::Decided {
                    instruction,
                    llrs: Viewed::view(llrs),
                    bits,
                })
            }
            (Step::Store(place) | Step::Combine(place), Order::Complete(instruction)) => {
                Some(Event::PartialSums {
                    instruction,
                    bits: self.partial_sums.get(place),
                })
            }
            _ => None,
        }
    }
}

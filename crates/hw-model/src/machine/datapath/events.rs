//! What a listener hears of an action that has just been taken. Of a list's values, it hears slot 0's,
//! unless it asks for all.

use polar_core::{Arithmetic, encode};

use super::moves::span;
use super::state::Datapath;
use super::view::{View, Viewed};
use crate::control::{Order, Transfer};
use crate::machine::blocks::{Action, SumsPlace};
use crate::{Activity, Event, Instruction, Listener, Op, Phase, Values};

impl<A: Arithmetic<Llr: Viewed>> Datapath<A> {
    /// Tells `listener` of an action that has just been taken. `has_ticked` is whether the action
    /// began a cycle.
    pub(super) fn report(
        &self,
        action: Action,
        order: Order,
        has_ticked: bool,
        listener: &mut dyn Listener,
    ) {
        let cycle = self.cycle;
        let event = match (action, order) {
            (_, Order::Cycle(activity)) => Some(Event::Cycle { cycle, activity }),
            (_, Order::Read(transfer)) => transfer.access(false).map(Event::Access),
            (_, Order::Write(transfer)) => return self.report_write(action, transfer, listener),
            (_, Order::Take { instruction, .. }) => {
                if let Action::Compute { .. } = action {
                    self.for_slots(listener, |slot, listener| {
                        self.report_chunk(slot, action, instruction, listener)
                    });
                }
                None
            }
            (Action::Hold { cycles_each }, Order::Complete(instruction)) if has_ticked => {
                let activity = Activity::new(
                    instruction,
                    (self.hold.cycles_done - 1) / u64::from(cycles_each),
                    Phase::Work,
                );
                Some(Event::Cycle { cycle, activity })
            }
            (Action::Decide { has_llrs, .. }, Order::Complete(instruction)) if !self.sorts => {
                return self.report_decision(instruction, has_llrs, listener);
            }
            (Action::Decide { .. } | Action::Fork, Order::Complete(instruction)) => {
                self.report_paths(instruction, listener);
                None
            }
            (Action::Store(place) | Action::Combine(place), Order::Complete(instruction)) => {
                Some(Event::PartialSums {
                    instruction,
                    bits: self.partial_sums.get(place, 0),
                })
            }
            _ => None,
        };
        if let Some(event) = event {
            listener.event(event);
        }
    }

    fn for_slots(&self, listener: &mut dyn Listener, report: impl Fn(usize, &mut dyn Listener)) {
        let Some(units) = self
            .list_units
            .as_ref()
            .filter(|_| listener.hears_all_slots())
        else {
            return report(0, listener);
        };
        for slot in (0..self.banks.len()).filter(|&slot| units.is_filled(slot)) {
            listener.event(Event::Slot(slot));
            report(slot, listener);
        }
    }

    fn report_write(&self, action: Action, transfer: Transfer, listener: &mut dyn Listener) {
        let (Action::Write { cell, count, .. }, Some(access)) = (action, transfer.access(true))
        else {
            return;
        };
        listener.event(Event::Access(access));
        self.for_slots(listener, |slot, listener| {
            let llrs = Viewed::view(&self.banks[slot].cells.llrs[span(cell, count)]);
            listener.event(Event::Written {
                access,
                node: transfer.node,
                lane: transfer.piece.lane,
                llrs: llrs.values(),
            });
        });
    }

    fn report_chunk(
        &self,
        slot: usize,
        action: Action,
        instruction: Instruction,
        listener: &mut dyn Listener,
    ) {
        let Action::Compute {
            op,
            stage,
            first,
            count,
            result,
            bypassed,
        } = action
        else {
            return;
        };
        let sums = self.partial_sums.get(
            SumsPlace::left(stage),
            self.sums_source::<true>(slot, stage),
        );
        let results = &self.pes[slot].results;
        let candidates = results.candidates.as_ref().filter(|_| op == Op::Fg);
        let view = |plane| Viewed::view(&Vec::as_slice(plane)[span(result, count)]);
        let operands = self.operands[slot].pairs(count as usize).map(Viewed::view);
        let candidates = candidates.map(|both| both.each_ref().map(view));
        listener.event(Event::Compute {
            index: instruction.node.offset + u64::from(first),
            operands: operands.each_ref().map(View::values),
            sums: if op == Op::G {
                &sums[span(first, count)]
            } else {
                &[]
            },
            results: view(&results.llrs).values(),
            candidates: candidates
                .as_ref()
                .map(|both| both.each_ref().map(View::values)),
            bypassed,
        });
    }

    fn report_decision(
        &self,
        instruction: Instruction,
        has_llrs: bool,
        listener: &mut dyn Listener,
    ) {
        let bits = &self.bits[instruction.node.range()];
        let input = &self.node_units.input[self.open_node.first_origin * self.node_units.stride..];
        listener.event(Event::Decided {
            instruction,
            llrs: Viewed::view(if has_llrs { &input[..bits.len()] } else { &[] }).values(),
            bits,
        });
    }

    fn report_other_path(
        &self,
        slot: usize,
        instruction: Instruction,
        listener: &mut dyn Listener,
    ) {
        let size = instruction.node.size() as usize;
        let mut bits = self.node_units.output[slot * size..][..size].to_vec();
        encode(&mut bits);
        listener.event(Event::Decided {
            instruction,
            llrs: Values::Fixed(&[]),
            bits: &bits,
        });
    }

    /// Reports a list's decision or fork. A node is reported as decided with its last fork, or at
    /// once if it has none.
    fn report_paths(&self, instruction: Instruction, listener: &mut dyn Listener) {
        let Some(units) = &self.list_units else {
            return;
        };
        if let Some(index) = self.open_node.forks_made.checked_sub(1) {
            let fork = units.log.get(index);
            listener.event(Event::Paths {
                survivors: fork.survivors,
                metrics: fork.metrics,
                copies: fork.copies,
            });
        } else if units.log.len() == 0 {
            listener.event(Event::Paths {
                survivors: &[],
                metrics: units.metrics.metrics(),
                copies: 0,
            });
        }
        if let Some((kind, _)) = self.finished_node() {
            let op = Op::Decide(kind);
            let instruction = Instruction { op, ..instruction };
            self.for_slots(listener, |slot, listener| match slot {
                0 => self.report_decision(instruction, true, listener),
                _ => self.report_other_path(slot, instruction, listener),
            });
        }
    }
}

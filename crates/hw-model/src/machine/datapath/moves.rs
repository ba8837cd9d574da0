//! The actions that each slot takes by itself: each moves values from one block to another.

use std::ops::Range;

use polar_core::{Arithmetic, Llr};

use super::state::Datapath;
use crate::Op;
use crate::machine::blocks::{Action, SumsPlace, penalty};

#[inline(always)]
pub(super) fn span(first: u32, count: u32) -> Range<usize> {
    first as usize..first as usize + count as usize
}

/// In these methods, `LIST` is whether the decoder has a list. Without a list, the pointers are all
/// 0 and are not looked at.
impl<A: Arithmetic> Datapath<A> {
    #[inline(always)]
    fn each_slot<const LIST: bool>(&self) -> Range<usize> {
        0..if LIST { self.banks.len() } else { 1 }
    }

    #[inline(always)]
    fn llr_source<const LIST: bool>(&self, slot: usize, stage: u8) -> usize {
        if LIST {
            self.paths.slots[slot].llrs[usize::from(stage)].into()
        } else {
            0
        }
    }

    #[inline(always)]
    pub(super) fn sums_source<const LIST: bool>(&self, slot: usize, stage: u8) -> usize {
        if LIST {
            self.paths.slots[slot].sums[usize::from(stage)].into()
        } else {
            0
        }
    }

    #[inline(always)]
    fn note_own_sums<const LIST: bool>(&mut self, slot: usize, place: SumsPlace) {
        if LIST && !place.is_right {
            self.paths.slots[slot].sums[usize::from(place.stage)] = slot as u8;
        }
    }

    /// Takes an action that moves values between the memories, the operand register and the PEs.
    /// Any other action goes on to `move_to_units`.
    #[inline(always)]
    pub(super) fn move_values<const LIST: bool>(&mut self, action: Action) {
        let slots = self.each_slot::<LIST>();
        #[expect(
            clippy::wildcard_enum_match_arm,
            reason = "`move_to_units` names the rest"
        )]
        match action {
            Action::ReadChannel { cell, place, count } => {
                for slot in slots {
                    self.operands[slot].cells.copy_from(
                        place as usize,
                        &self.channel.cells,
                        span(cell, count),
                    );
                }
            }
            Action::Read {
                stage,
                cell,
                place,
                count,
            } => {
                for slot in slots {
                    let banks = &self.banks[self.llr_source::<LIST>(slot, stage)];
                    self.operands[slot].cells.copy_from(
                        place as usize,
                        &banks.cells,
                        span(cell, count),
                    );
                }
            }
            Action::SelectOperands {
                stage,
                first,
                count,
            } => {
                for slot in slots {
                    let sums = self.partial_sums.get(
                        SumsPlace::left(stage),
                        self.sums_source::<LIST>(slot, stage),
                    );
                    self.operands[slot].select(first as usize, count as usize, sums);
                }
            }
            Action::Compute {
                op,
                stage,
                first,
                count,
                result,
                ..
            } => {
                for slot in slots {
                    self.compute::<LIST>(slot, op, stage, span(first, count), result as usize);
                }
            }
            Action::WeighSkipped {
                stage,
                count,
                is_last,
            } if LIST => {
                for slot in slots {
                    self.weigh_skipped(slot, stage, count as usize, is_last);
                }
            }
            Action::Write {
                result,
                cell,
                count,
            } => {
                for slot in slots {
                    self.banks[slot].cells.copy_from(
                        cell as usize,
                        &self.pes[slot].results,
                        span(result, count),
                    );
                }
            }
            Action::RewindResults { result, count } => {
                for slot in slots {
                    self.pes[slot].results.move_to_start(span(result, count));
                }
            }
            _ => self.move_to_units::<LIST>(action),
        }
    }

    #[inline(always)]
    fn compute<const LIST: bool>(
        &mut self,
        slot: usize,
        op: Op,
        stage: u8,
        pairs: Range<usize>,
        result: usize,
    ) {
        let sums = self.partial_sums.get(
            SumsPlace::left(stage),
            self.sums_source::<LIST>(slot, stage),
        );
        let operands = self.operands[slot].pairs(pairs.len());
        self.pes[slot].compute(op, stage, operands, &sums[pairs.clone()], result);
        if let Some(counter) = &mut self.overflows
            && self
                .list_units
                .as_ref()
                .is_none_or(|units| units.is_filled(slot))
        {
            let arithmetic = self.pes[slot].arithmetic;
            counter.chunk(arithmetic, op, stage, operands, &sums[pairs.clone()]);
        }
        if LIST {
            self.paths.slots[slot].llrs[usize::from(stage)] = slot as u8;
        }
    }

    fn weigh_skipped(&mut self, slot: usize, stage: u8, pairs: usize, is_last_chunk: bool) {
        let pe = self.pes[slot].arithmetic.at_stage(stage);
        let [lower, upper] = self.operands[slot].pairs(pairs);
        let cost = &mut self.skipped_costs[slot];
        for (&a, &b) in lower.iter().zip(upper) {
            *cost += penalty(pe.f(a, b).to_f64(), 0);
        }
        let Some(units) = &mut self.list_units else {
            return;
        };
        if let Some(counter) = self.overflows.as_mut().filter(|_| units.is_filled(slot)) {
            counter.chunk(self.pes[slot].arithmetic, Op::F, stage, [lower, upper], &[]);
        }
        if is_last_chunk {
            units.metrics.add(slot, std::mem::take(cost));
        }
    }

    /// Takes an action that moves values to the node units, to the partial-sum unit or within the
    /// operand register.
    #[inline(always)]
    fn move_to_units<const LIST: bool>(&mut self, action: Action) {
        let slots = self.each_slot::<LIST>();
        match action {
            Action::FeedResults {
                result,
                first,
                count,
            } => {
                for slot in slots {
                    self.node_units.receive(
                        slot,
                        first as usize,
                        &self.pes[slot].results.llrs[span(result, count)],
                    );
                }
            }
            Action::FeedCandidates { stage, result } => {
                for slot in slots {
                    let sums = self.partial_sums.get(
                        SumsPlace::left(stage),
                        self.sums_source::<LIST>(slot, stage),
                    );
                    let results = &self.pes[self.llr_source::<LIST>(slot, stage)].results;
                    results.select_into(result as usize, sums, self.node_units.input_of(slot));
                }
            }
            Action::FeedOperands {
                stage,
                first,
                count,
            } => {
                for slot in slots {
                    let [lower, upper] = self.operands[slot].pairs(count as usize);
                    self.node_units.receive(slot, first as usize, lower);
                    if stage > 0 {
                        self.node_units
                            .receive(slot, (1 << (stage - 1)) + first as usize, upper);
                    }
                }
            }
            Action::FeedLoaded => {
                for slot in slots {
                    self.node_units.receive(slot, 0, &self.channel.loaded);
                }
            }
            Action::SplitOperands { count, rest } => {
                // The lower LLRs that wait change places with the upper ones that do not.
                for slot in slots {
                    self.operands[slot]
                        .cells
                        .rotate_left(span(count, rest + count), rest as usize);
                }
            }
            Action::AdvanceOperands { count, rest } => {
                for slot in slots {
                    self.operands[slot]
                        .cells
                        .move_to_start(span(2 * count, 2 * rest));
                }
            }
            Action::Store(place) => {
                for slot in slots {
                    self.partial_sums
                        .store(place, slot, &self.node_units.output);
                    self.note_own_sums::<LIST>(slot, place);
                }
            }
            Action::StoreZeros(place) => {
                for slot in slots {
                    self.partial_sums.store_zeros(place, slot);
                    self.note_own_sums::<LIST>(slot, place);
                }
            }
            Action::Combine(place) => {
                for slot in slots {
                    self.partial_sums.combine(
                        place,
                        slot,
                        self.sums_source::<LIST>(slot, place.stage - 1),
                    );
                    self.note_own_sums::<LIST>(slot, place);
                }
            }
            // `move_values` takes these.
            Action::ReadChannel { .. }
            | Action::Read { .. }
            | Action::SelectOperands { .. }
            | Action::Compute { .. }
            | Action::WeighSkipped { .. }
            | Action::Write { .. }
            | Action::RewindResults { .. } => {}
            // These move no values, and `take` has dealt with them.
            Action::Cycle
            | Action::Decide { .. }
            | Action::Fork
            | Action::Stop { .. }
            | Action::Try
            | Action::Hold { .. } => {}
        }
    }
}

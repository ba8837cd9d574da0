//! The controller: it unrolls the program into the orders of each cycle.

use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};

use polar_core::Node;

use super::order::{Order, Transfer};
use crate::timing::{Effect, Observer, Piece, Plan, Rules, Sequencer};
use crate::{Access, Activity, Instruction, Phase, Program};

/// The orders of each cycle that has not been given out yet, and so can still take more orders.
#[derive(Clone, Debug, Default)]
struct Calendar {
    /// The cycle of the first entry of `cycles`.
    first: i64,
    cycles: VecDeque<Vec<Order>>,
    /// Empty lists, kept so that their allocations can be used again.
    spare: Vec<Vec<Order>>,
    /// The orders that wait for the next cycle of work.
    deferred: Vec<Order>,
    /// The cycles to come in which the partial-sum unit works beside their owners.
    beside: VecDeque<i64>,
}

impl Calendar {
    fn at(&mut self, cycle: i64) -> &mut Vec<Order> {
        let index = (cycle - self.first) as usize;
        while self.cycles.len() <= index {
            self.cycles.push_back(self.spare.pop().unwrap_or_default());
        }
        &mut self.cycles[index]
    }

    fn release_deferred(&mut self, cycle: i64) {
        let deferred = std::mem::take(&mut self.deferred);
        self.at(cycle).extend(deferred);
    }

    /// Moves the orders of the first cycle to the end of `orders`.
    fn pop_into(&mut self, orders: &mut Vec<Order>) {
        let mut popped = self.cycles.pop_front().unwrap_or_default();
        self.first += 1;
        orders.append(&mut popped);
        self.spare.push(popped);
    }
}

impl Observer for Calendar {
    fn own(&mut self, first: i64, cycles: u64, activity: Activity) {
        for cycle in first..first + cycles as i64 {
            let sums_beside = self.beside.pop_front_if(|next| *next == cycle).is_some();
            self.at(cycle).insert(
                0,
                Order::Cycle(Activity {
                    sums_beside,
                    ..activity
                }),
            );
        }
        if activity.phase == Phase::Work {
            self.release_deferred(first);
        }
    }

    fn read(&mut self, cycle: i64, node: Node, piece: Piece, access: Option<Access>) {
        let uses_port = access.is_some();
        self.at(cycle).push(Order::Read(Transfer {
            node,
            piece,
            uses_port,
        }));
    }

    fn write(&mut self, cycle: i64, node: Node, piece: Piece, access: Option<Access>) {
        let uses_port = access.is_some();
        self.at(cycle).push(Order::Write(Transfer {
            node,
            piece,
            uses_port,
        }));
    }

    fn take(&mut self, cycle: i64, instruction: Instruction, pairs: Range<u64>) {
        self.at(cycle).push(Order::Take {
            instruction,
            first: pairs.start as u32,
            count: (pairs.end - pairs.start) as u32,
        });
    }

    fn write_sums(&mut self, cycle: i64, node: Node, bits: u64) {
        self.at(cycle).push(Order::WriteSums { node, bits });
    }

    fn work_beside(&mut self, cycles: RangeInclusive<i64>) {
        self.beside.extend(cycles);
    }

    fn complete(&mut self, effect: Effect, instruction: Instruction) {
        // What follows a deferred decision depends on it, and so waits with it.
        let orders = match effect {
            Effect::In(cycle) if self.deferred.is_empty() => self.at(cycle),
            Effect::In(_) | Effect::WithNextWork => &mut self.deferred,
        };
        orders.push(Order::Complete(instruction));
    }
}

/// How far the program has been issued.
#[derive(Clone, Copy, Debug)]
enum Progress {
    /// The controller is between instructions. The value is the instruction that has just ended, if
    /// there is one.
    After(Option<Instruction>),
    Within {
        instruction: Instruction,
        plan: Plan,
        next_chunk: u64,
    },
    Finished,
}

/// Gives the orders of one frame, a cycle at a time. It holds only the cycles that have orders
/// still to be given.
#[derive(Clone, Debug)]
pub(crate) struct Controller<'a> {
    rules: Rules,
    program: Program<'a>,
    sequencer: Sequencer,
    calendar: Calendar,
    progress: Progress,
}

impl<'a> Controller<'a> {
    pub(crate) fn new(rules: Rules, program: Program<'a>) -> Self {
        Self {
            rules,
            program,
            sequencer: Sequencer::new(1),
            calendar: Calendar::default(),
            progress: Progress::After(None),
        }
    }

    /// Appends the orders of the next cycle, and says whether there was such a cycle. The first
    /// call gives the orders that come before cycle 1.
    pub(crate) fn next_cycle(&mut self, orders: &mut Vec<Order>) -> bool {
        // The newest owned cycle stays open, since free instructions may still join it.
        while self.sequencer.now <= self.calendar.first + 1
            && !matches!(self.progress, Progress::Finished)
        {
            self.advance();
        }
        let is_owned = self.calendar.first < self.sequencer.now;
        if is_owned {
            self.calendar.pop_into(orders);
        }
        is_owned
    }

    fn advance(&mut self) {
        let Self {
            rules,
            sequencer,
            calendar,
            ..
        } = self;
        match &mut self.progress {
            Progress::Within {
                instruction,
                plan,
                next_chunk,
            } => {
                if *next_chunk < plan.chunks {
                    sequencer.chunk(rules, *instruction, plan, *next_chunk, calendar);
                    *next_chunk += 1;
                } else {
                    sequencer.end(rules, *instruction, plan, calendar);
                    self.progress = Progress::After(Some(*instruction));
                }
            }
            Progress::After(previous) => {
                if let Some(instruction) = self.program.next() {
                    let plan = sequencer.plan(rules, instruction);
                    sequencer.begin(rules, instruction, &plan, calendar);
                    self.progress = Progress::Within {
                        instruction,
                        plan,
                        next_chunk: 0,
                    };
                } else {
                    if let Some(last) = *previous {
                        sequencer.drain(last, calendar);
                    }
                    calendar.release_deferred(sequencer.now - 1);
                    self.progress = Progress::Finished;
                }
            }
            Progress::Finished => {}
        }
    }
}

//! Unrolls a program into what the controller orders in each cycle.

use std::collections::VecDeque;
use std::ops::Range;

use polar_core::{Code, Invalid, Node};

use super::observer::{Effect, Observer};
use super::rules::{Plan, Rules};
use super::sequencer::Sequencer;
use crate::layout::Piece;
use crate::{Access, Activity, Architecture, Instruction, Phase, Program};

/// An order to the data path. `Cycle` opens a cycle; orders before the first one take no time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Cycle(Activity),
    Access(Access),
    /// The PEs or a node unit take `count` pairs, from pair `first`.
    Take {
        instruction: Instruction,
        first: u32,
        count: u32,
    },
    Written {
        stage: u8,
        chunk: u32,
    },
    Complete(Instruction),
}

/// Actions by cycle, from cycle `first`, while they can still be added to.
#[derive(Debug, Default)]
struct Calendar {
    first: i64,
    cycles: VecDeque<Vec<Action>>,
    spare: Vec<Vec<Action>>,
    deferred: Vec<Action>,
}

impl Calendar {
    fn at(&mut self, cycle: i64) -> &mut Vec<Action> {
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
}

impl Observer for Calendar {
    fn own(&mut self, first: i64, cycles: u64, activity: Activity) {
        (first..first + cycles as i64)
            .for_each(|cycle| self.at(cycle).insert(0, Action::Cycle(activity)));
        if activity.phase == Phase::Work {
            self.release_deferred(first);
        }
    }

    fn read(&mut self, cycle: i64, _: Node, _: Piece, access: Option<Access>) {
        self.at(cycle).extend(access.map(Action::Access));
    }

    fn write(&mut self, cycle: i64, _: Node, _: Piece, access: Option<Access>) {
        self.at(cycle).extend(access.map(Action::Access));
    }

    fn take(&mut self, cycle: i64, instruction: Instruction, pairs: Range<u64>) {
        self.at(cycle).push(Action::Take {
            instruction,
            first: pairs.start as u32,
            count: (pairs.end - pairs.start) as u32,
        });
    }

    fn written(&mut self, cycle: i64, stage: u8, chunk: u64) {
        self.at(cycle).push(Action::Written {
            stage,
            chunk: chunk as u32,
        });
    }

    fn complete(&mut self, effect: Effect, instruction: Instruction) {
        // What follows a deferred decision depends on it, and so waits with it.
        let list = match effect {
            Effect::In(cycle) if self.deferred.is_empty() => self.at(cycle),
            _ => &mut self.deferred,
        };
        list.push(Action::Complete(instruction));
    }
}

/// The actions of one frame, in order of time. It holds only the cycles that are in flight.
#[derive(Debug)]
pub(crate) struct Actions<'a> {
    rules: Rules,
    program: Program<'a>,
    sequencer: Sequencer,
    calendar: Calendar,
    /// The newest instruction, and its next chunk unless it has ended.
    current: Option<(Instruction, Plan, Option<u64>)>,
    finished: bool,
    ready: VecDeque<Action>,
}

impl<'a> Actions<'a> {
    pub(crate) fn new(rules: Rules, program: Program<'a>) -> Self {
        let (sequencer, calendar) = (Sequencer::new(1), Calendar::default());
        Self {
            rules,
            program,
            sequencer,
            calendar,
            current: None,
            finished: false,
            ready: VecDeque::new(),
        }
    }

    fn advance(&mut self) {
        let Self {
            rules,
            sequencer,
            calendar,
            ..
        } = self;
        match &mut self.current {
            Some((instruction, plan, Some(chunk))) if *chunk < plan.chunks => {
                sequencer.chunk(rules, *instruction, plan, *chunk, calendar);
                *chunk += 1;
            }
            Some((instruction, plan, chunk @ Some(_))) => {
                sequencer.end(*instruction, plan, calendar);
                *chunk = None;
            }
            current => {
                if let Some(instruction) = self.program.next() {
                    let plan = rules.plan(instruction);
                    sequencer.begin(instruction, &plan, calendar);
                    *current = Some((instruction, plan, Some(0)));
                } else {
                    current
                        .iter()
                        .for_each(|(last, ..)| sequencer.drain(*last, calendar));
                    calendar.release_deferred(sequencer.now - 1);
                    self.finished = true;
                }
            }
        }
    }
}

impl Iterator for Actions<'_> {
    type Item = Action;

    fn next(&mut self) -> Option<Action> {
        while self.ready.is_empty() {
            // The newest owned cycle stays open, since free instructions may still join it.
            while !self.finished && self.sequencer.now <= self.calendar.first + 1 {
                self.advance();
            }
            if self.calendar.first >= self.sequencer.now {
                return None;
            }
            let mut actions = self.calendar.cycles.pop_front()?;
            self.calendar.first += 1;
            self.ready.extend(actions.drain(..));
            self.calendar.spare.push(actions);
        }
        self.ready.pop_front()
    }
}

/// The owner of each cycle of one frame, from cycle 1, without any data.
#[derive(Debug)]
pub struct Schedule<'a>(Actions<'a>);

impl<'a> Schedule<'a> {
    /// The schedule of `code` on `architecture`.
    pub fn new(code: &'a Code, architecture: &Architecture) -> Result<Self, Invalid> {
        code.length().listed()?;
        let program = Program::new(code, &architecture.scheduler.policy()?);
        Ok(Self(Actions::new(
            Rules::new(architecture, code.length())?,
            program,
        )))
    }
}

impl Iterator for Schedule<'_> {
    type Item = Activity;

    fn next(&mut self) -> Option<Activity> {
        self.0.find_map(|action| {
            if let Action::Cycle(activity) = action {
                Some(activity)
            } else {
                None
            }
        })
    }
}

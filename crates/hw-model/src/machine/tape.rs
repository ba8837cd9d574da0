//! The checked steps of a frame, recorded so that later frames only play them.

use std::sync::Arc;

use super::blocks::Step;
use super::monitor::Monitor;
use crate::control::{Controller, Order};
use crate::timing::Rules;
use crate::{Fault, Program};

/// Steps are recorded about so many at a time. A frame that fits is recorded only once.
const LONG_REEL_STEPS: usize = 1 << 19;
/// Past this stage hardly a frame would fit, so a short reel saves memory.
const LONG_REEL_STAGES: u8 = 15;
const SHORT_REEL_STEPS: usize = 1 << 12;

/// What comes after the recorded steps.
#[derive(Debug)]
enum Rest {
    MoreCycles,
    Nothing,
    Fault(Fault),
}

#[derive(Debug)]
struct Recorder<'a> {
    controller: Controller<'a>,
    monitor: Monitor,
}

/// Steps that are still to be played.
pub(crate) struct Pending<'a> {
    pub(crate) steps: &'a [Step],
    /// The order that each step is part of.
    pub(crate) orders: &'a [Order],
}

#[derive(Debug)]
pub(crate) struct Tape<'a> {
    rules: Rules,
    program: Program<'a>,
    recorder: Recorder<'a>,
    /// Those of some whole cycles.
    steps: Vec<Step>,
    orders: Vec<Order>,
    rest: Rest,
    starts_frame: bool,
    played: usize,
}

impl<'a> Recorder<'a> {
    fn new(rules: &Rules, program: &Program<'a>) -> Self {
        Self {
            controller: Controller::new(rules.clone(), program.clone()),
            monitor: Monitor::new(rules),
        }
    }
}

impl<'a> Tape<'a> {
    pub(crate) fn new(rules: Rules, program: Program<'a>) -> Self {
        let mut tape = Self {
            recorder: Recorder::new(&rules, &program),
            rules,
            program,
            steps: Vec::new(),
            orders: Vec::new(),
            rest: Rest::MoreCycles,
            starts_frame: true,
            played: 0,
        };
        tape.record();
        tape
    }

    /// Goes back to the start of the frame.
    pub(crate) fn rewind(&mut self) {
        if !self.starts_frame {
            self.recorder = Recorder::new(&self.rules, &self.program);
            self.record();
            self.starts_frame = true;
        }
        self.played = 0;
    }

    /// From the next rewind on, older frames take so many PEs in each cycle.
    pub(crate) fn share_pes(&mut self, pes_taken: &Arc<[u64]>) {
        if self.rules.pes_taken != *pes_taken {
            self.rules.pes_taken = pes_taken.clone();
            self.starts_frame = false;
        }
    }

    fn record(&mut self) {
        self.steps.clear();
        self.orders.clear();
        self.played = 0;
        self.rest = self.record_cycles().unwrap_or_else(Rest::Fault);
    }

    fn record_cycles(&mut self) -> Result<Rest, Fault> {
        let reel = if self.rules.layout.channel_stage <= LONG_REEL_STAGES {
            LONG_REEL_STEPS
        } else {
            SHORT_REEL_STEPS
        };
        let mut cycle = Vec::new();
        while self.steps.len() < reel {
            if !self.recorder.controller.next_cycle(&mut cycle) {
                return Ok(Rest::Nothing);
            }
            for order in cycle.drain(..) {
                let checked = self.recorder.monitor.follow(&order, &mut self.steps);
                self.orders.resize(self.steps.len(), order);
                checked?;
            }
        }
        Ok(Rest::MoreCycles)
    }

    /// The next steps. There are none once the frame is over.
    pub(crate) fn pending(&mut self) -> Result<Pending<'_>, Fault> {
        while self.played == self.steps.len() {
            match &self.rest {
                Rest::Nothing => break,
                Rest::Fault(fault) => return Err(fault.clone()),
                Rest::MoreCycles => {
                    self.starts_frame = false;
                    self.record();
                }
            }
        }
        Ok(Pending {
            steps: &self.steps[self.played..],
            orders: &self.orders[self.played..],
        })
    }

    /// So many of the pending steps have been played.
    pub(crate) fn advance(&mut self, steps: usize) {
        self.played += steps;
    }
}

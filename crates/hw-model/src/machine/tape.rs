//! The checked actions of a frame, recorded so that later frames only play them.

use std::sync::Arc;

use super::blocks::Action;
use super::monitor::Monitor;
use crate::control::{Controller, Order};
use crate::timing::Rules;
use crate::{Fault, Program};

/// About how many actions are recorded at a time, as one reel. A frame that fits in a reel is
/// recorded only once.
const LONG_REEL_ACTIONS: usize = 1 << 19;
/// The highest stage of the root for which the reel is long. Hardly a longer frame would fit, so a
/// short reel saves memory.
const LONG_REEL_STAGES: u8 = 15;
const SHORT_REEL_ACTIONS: usize = 1 << 12;

/// What comes after the recorded actions.
#[derive(Debug)]
enum Rest {
    MoreCycles,
    Nothing,
    Fault(Fault),
}

/// The controller and the monitor, which together make the actions that are recorded.
#[derive(Debug)]
struct Recorder<'a> {
    controller: Controller<'a>,
    monitor: Monitor,
}

/// Actions that are still to be played.
pub(crate) struct Pending<'a> {
    pub(crate) actions: &'a [Action],
    /// The order that each action is part of.
    pub(crate) orders: &'a [Order],
}

/// The actions of a frame, which are recorded a reel at a time and then played.
#[derive(Debug)]
pub(crate) struct Tape<'a> {
    rules: Rules,
    program: Program<'a>,
    recorder: Recorder<'a>,
    /// The actions of the present reel. They cover a whole number of cycles.
    actions: Vec<Action>,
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
            actions: Vec::new(),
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

    /// Sets how many PEs older frames take in each cycle. The change holds from the next rewind on.
    pub(crate) fn share_pes(&mut self, pes_taken: &Arc<[u64]>) {
        if self.rules.pes_taken != *pes_taken {
            self.rules.pes_taken = pes_taken.clone();
            self.starts_frame = false;
        }
    }

    fn record(&mut self) {
        self.actions.clear();
        self.orders.clear();
        self.played = 0;
        self.rest = self.record_cycles().unwrap_or_else(Rest::Fault);
    }

    fn record_cycles(&mut self) -> Result<Rest, Fault> {
        let reel = if self.rules.layout.channel_stage <= LONG_REEL_STAGES {
            LONG_REEL_ACTIONS
        } else {
            SHORT_REEL_ACTIONS
        };
        let mut cycle = Vec::new();
        while self.actions.len() < reel {
            if !self.recorder.controller.next_cycle(&mut cycle) {
                return Ok(Rest::Nothing);
            }
            for order in cycle.drain(..) {
                let checked = self.recorder.monitor.follow(&order, &mut self.actions);
                self.orders.resize(self.actions.len(), order);
                checked?;
            }
        }
        Ok(Rest::MoreCycles)
    }

    /// The next actions. There are none once the frame is over.
    pub(crate) fn pending(&mut self) -> Result<Pending<'_>, Fault> {
        while self.played == self.actions.len() {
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
            actions: &self.actions[self.played..],
            orders: &self.orders[self.played..],
        })
    }

    /// Notes that this many of the pending actions have been played.
    pub(crate) fn advance(&mut self, actions: usize) {
        self.played += actions;
    }
}

//! The owner of each cycle, without any data.

use polar_core::{Code, Invalid};

use crate::control::{Controller, Order};
use crate::timing::Rules;
use crate::{Activity, Architecture, Program, Turn};

/// The owner of each cycle of one frame, from cycle 1, without any data. The schedule covers one
/// whole pass with all the paths, and leaves out the cycles of copies, CRC tries and restarts.
#[derive(Debug)]
pub struct Schedule<'a> {
    controller: Controller<'a>,
    orders: Vec<Order>,
}

impl<'a> Schedule<'a> {
    /// The schedule of `code` on `architecture`.
    pub fn new(code: &'a Code, architecture: &Architecture) -> Result<Self, Invalid> {
        Self::in_turn(code, architecture, &Turn::default())
    }

    /// The schedule of a frame that shares the PEs with older frames, as `turn` describes.
    pub fn in_turn(
        code: &'a Code,
        architecture: &Architecture,
        turn: &Turn,
    ) -> Result<Self, Invalid> {
        code.length().listed()?;
        let mut rules = Rules::new(architecture, code.length())?;
        rules.pes_taken = turn.pes_taken.clone();
        let program = Program::new(code, &architecture.policy(code.length())?);
        Ok(Self {
            controller: Controller::new(rules, program),
            orders: Vec::new(),
        })
    }
}

impl Iterator for Schedule<'_> {
    type Item = Activity;

    fn next(&mut self) -> Option<Activity> {
        self.orders.clear();
        while self.controller.next_cycle(&mut self.orders) {
            if let Some(&Order::Cycle(activity)) = self.orders.first() {
                return Some(activity);
            }
            self.orders.clear();
        }
        None
    }
}

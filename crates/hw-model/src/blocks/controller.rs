//! The controller: it plays a frame's orders to the data path.

use super::order::Order;
use super::unroller::Unroller;

/// Orders are unrolled about so many at a time. A frame that fits is unrolled only once.
const TAPE_ORDERS: usize = 1 << 17;

#[derive(Debug)]
pub(crate) struct Controller<'a> {
    /// The unroller before its first cycle.
    start: Unroller<'a>,
    /// The unroller where the tape ends.
    unroller: Unroller<'a>,
    /// The orders of some whole cycles.
    tape: Vec<Order>,
    tape_starts_frame: bool,
    played: usize,
}

impl<'a> Controller<'a> {
    pub(crate) fn new(unroller: Unroller<'a>) -> Self {
        let mut controller = Self {
            start: unroller.clone(),
            unroller,
            tape: Vec::new(),
            tape_starts_frame: false,
            played: 0,
        };
        controller.restart();
        controller
    }

    /// Goes back to the start of the frame.
    pub(crate) fn restart(&mut self) {
        if !self.tape_starts_frame {
            self.unroller = self.start.clone();
            self.tape.clear();
            self.record();
            self.tape_starts_frame = true;
        }
        self.played = 0;
    }

    fn record(&mut self) {
        while self.tape.len() < TAPE_ORDERS && self.unroller.next_cycle(&mut self.tape) {}
    }

    /// The next orders. There are none once the frame is over.
    pub(crate) fn pending(&mut self) -> &[Order] {
        let may_have_more = self.tape.len() >= TAPE_ORDERS;
        if self.played == self.tape.len() && may_have_more {
            self.tape.clear();
            self.record();
            self.tape_starts_frame = false;
            self.played = 0;
        }
        &self.tape[self.played..]
    }

    /// So many of the pending orders have been carried out.
    pub(crate) fn advance(&mut self, orders: usize) {
        self.played += orders;
    }
}

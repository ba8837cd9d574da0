//! A time that the dump does not show.

use crate::dump::{Time, Timescale};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    SwitchedOff,
    ClockUnknown,
    ResetUnknown,
    NotBegun,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub cause: Cause,
    pub from: Time,
    /// `None` if it lasts to the end of the dump.
    pub to: Option<Time>,
}

impl Gap {
    pub fn describe(&self, timescale: Timescale) -> String {
        let cause = match self.cause {
            Cause::SwitchedOff => "the dump is switched off ($dumpoff)",
            Cause::ClockUnknown => "the clock is X or Z",
            Cause::ResetUnknown => "`reset` is X or Z",
            Cause::NotBegun => "the dump has not begun",
        };
        let to = self
            .to
            .map_or("the end".into(), |time| timescale.show(time));
        format!("{cause} from {} to {to}", timescale.show(self.from))
    }
}

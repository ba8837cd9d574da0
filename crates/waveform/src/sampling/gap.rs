//! A time that the dump does not show.

use crate::dump::{Time, Timescale};

/// The reason for a [`Gap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The recording stopped, as with `$dumpoff` or between the windows of a capture.
    SwitchedOff,
    /// The clock is X or Z, after it has been known.
    ClockUnknown,
    /// The reset is X or Z.
    ResetUnknown,
    /// It is unknown whether the edges count.
    GateUnknown,
    /// The dump's first time stamp is later than time 0.
    NotBegun,
}

/// A stretch of time in which the dump does not show what the design did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    /// Why the dump does not show this time.
    pub cause: Cause,
    /// The time at which the gap begins.
    pub from: Time,
    /// The time at which the gap ends, or `None` if it lasts to the end of the dump.
    pub to: Option<Time>,
}

impl Gap {
    /// Describes the gap for the user, as in "the clock is X or Z from 10 ns to 20 ns".
    pub fn describe(&self, timescale: Timescale) -> String {
        let cause = match self.cause {
            Cause::SwitchedOff => "the dump is switched off ($dumpoff)",
            Cause::ClockUnknown => "the clock is X or Z",
            Cause::ResetUnknown => "`reset` is X or Z",
            Cause::GateUnknown => "`enable` or `reset` is X or Z",
            Cause::NotBegun => "the dump has not begun",
        };
        let to = self
            .to
            .map_or("the end".into(), |time| timescale.show(time));
        format!("{cause} from {} to {to}", timescale.show(self.from))
    }
}

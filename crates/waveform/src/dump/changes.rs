//! The interface through which a reader hands over the body of a dump, which is its times and value changes.

use files::Result;

use super::time::Time;

/// Receives the body of a dump, in order of time.
pub trait Changes {
    /// Whether the receiver wants the changes of the signal with this id.
    fn wants(&self, id: usize) -> bool;

    /// Moves to the dump's first time, or on to a later time.
    fn time(&mut self, time: Time) -> Result<()>;

    /// Gives a wanted signal a new value. The value is digits with the leftmost first, text, or a real in
    /// decimal.
    fn change(&mut self, id: usize, value: &[u8]) -> Result<()>;

    /// Says that the recording is switched off (`$dumpoff`), or on again (`$dumpon`).
    fn switch(&mut self, is_on: bool);
}

/// How a dump's body ended.
#[derive(Debug, PartialEq)]
pub enum Ending {
    /// The dump was read to its proper end.
    Whole,
    /// The file ends too early. The string is a message that gives the file and the line.
    CutOff(String),
}

//! The body of a dump, and what takes it.

use files::Result;

use super::time::Time;

/// Takes the body of a dump.
pub trait Changes {
    /// Whether the signal with this id matters.
    fn wants(&self, id: usize) -> bool;

    /// The dump's first time, or a later one.
    fn time(&mut self, time: Time) -> Result<()>;

    /// A wanted signal takes a value: digits with the leftmost first, text, or a real in decimal.
    fn change(&mut self, id: usize, value: &[u8]) -> Result<()>;

    /// The dump is switched off, or on again.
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

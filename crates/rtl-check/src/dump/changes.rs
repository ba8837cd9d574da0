//! What takes the body of a dump.

use sim::Result;

/// Takes the body of a dump.
pub(crate) trait Changes {
    /// Time moves on.
    fn time(&mut self, time: u64) -> Result<()>;
    /// A wanted signal takes a value, given as digits with the leftmost first.
    fn change(&mut self, id: usize, value: &[u8]) -> Result<(), &'static str>;
}

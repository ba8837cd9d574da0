//! Adds up the cycles that the sequencer would take, without going through them one by one.

mod automaton;
mod census;
mod issue;
mod worst_case;

pub use census::Census;
pub(crate) use worst_case::{fixed_part, worst_case};

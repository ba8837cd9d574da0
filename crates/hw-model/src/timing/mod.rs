//! The one timing mechanism, and the two ways to drive it.
//!
//! `rules` says what an instruction costs, and `sequencer` issues its chunks against the hazards.
//! `schedule` unrolls that into cycles for the machine; `count` adds it up without unrolling.

mod count;
mod frame;
mod rules;
mod schedule;
mod sequencer;
mod tally;
mod wait;

pub use count::{Census, latency};
pub use frame::FrameCycles;
pub(crate) use rules::Rules;
pub use schedule::Schedule;
pub(crate) use schedule::{Action, Actions};
pub use tally::Tally;

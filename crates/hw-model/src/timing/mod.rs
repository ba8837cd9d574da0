//! The one timing mechanism, and the two ways to drive it.
//!
//! `rules` says what an instruction costs, and `sequencer` issues its chunks against the hazards.
//! `schedule` unrolls that into cycles for the machine; `count` adds it up without unrolling.

mod census;
mod count;
mod frame;
mod issue;
mod observer;
mod rules;
mod schedule;
mod sequencer;
mod tally;
mod wait;
mod walk;

pub use census::Census;
pub use count::latency;
pub use frame::FrameCycles;
pub(crate) use rules::Rules;
pub use schedule::Schedule;
pub(crate) use schedule::{Action, Actions};
pub use tally::Tally;

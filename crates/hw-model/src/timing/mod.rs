//! The one timing mechanism.
//!
//! `rules` says what an instruction costs, and `sequencer` issues its chunks against the hazards.
//! The machine's controller unrolls that into cycles; `count` adds it up without unrolling.

mod count;
mod frame;
mod layout;
mod observer;
mod rules;
mod sequencer;
mod tally;

pub use count::Census;
pub(crate) use count::{fixed_part, worst_case};
pub use frame::FrameCycles;
pub(crate) use layout::{Layout, Piece, Place, pairs};
pub(crate) use observer::{Effect, Observer};
pub(crate) use rules::{Plan, Rules};
pub(crate) use sequencer::Sequencer;
pub use tally::Tally;

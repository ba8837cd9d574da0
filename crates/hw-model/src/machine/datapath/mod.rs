//! The wires between the blocks.

mod any;
mod decisions;
mod events;
mod moves;
mod play;
mod state;
mod view;

pub(crate) use any::{AnyDatapath, build_datapath};
pub(crate) use state::PassStart;

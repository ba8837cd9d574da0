//! The wires between the blocks.

mod decisions;
mod events;
mod moves;
mod play;
mod state;
mod view;

pub(crate) use state::Datapath;

//! Finds the signals of a map by what they do, and where that does not tell, by their names.

mod condition;
mod draft;
mod frames;
mod labels;
mod names;
mod samples;
mod signals;
mod stage;
mod walk;

pub(crate) use draft::{Discovery, llr_ports};
pub use signals::Signals;

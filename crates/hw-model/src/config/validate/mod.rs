//! What an architecture may be.

mod flight;
mod hardware;
mod paths;
mod ranges;

pub(crate) use ranges::MAX_BANKS;

//! The checks that refuse an architecture which is out of range or contradicts itself.

mod cost_rules;
mod flight;
mod hardware;
mod paths;
mod ranges;

pub(crate) use ranges::MAX_BANKS;

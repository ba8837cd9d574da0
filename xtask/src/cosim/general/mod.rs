//! The general reference decoder judges every knob of the model, in random combinations.

mod case;
mod cost_rule;
mod describe;
mod faults;
mod judge;
mod node_rule;
mod random;
mod small;

pub use case::Case;
pub use judge::run;

//! The decoding tree, and the rules that prune it.

mod census;
mod choices;
mod pruned;
mod pruning;
mod rule;
mod written;

pub use choices::Role;
pub use pruned::{Fork, Tree, Visit};
pub use pruning::Pruning;
pub use rule::{NodeRule, Place, Side};

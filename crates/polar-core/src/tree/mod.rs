//! The decoding tree, and the rules that prune it.

mod census;
mod pruned;
mod pruning;

pub use pruned::{Fork, Role, Tree, Visit};
pub use pruning::{NodeRule, Pruning, Side};

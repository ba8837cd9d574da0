//! What a scheduler fills in.

use polar_core::Pruning;

/// All that a scheduler decides. The default is SC.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// Where the walk stops.
    pub pruning: Pruning,
    /// Whether f and both candidates of g are computed in one pass.
    pub precompute: bool,
}

//! When a dump is sampled.

use serde::Deserialize;

use crate::dump::Time;
use crate::expr::Expr;

/// The edges of a clock that end a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Edge {
    #[default]
    Rising,
    Falling,
    Both,
}

impl Edge {
    /// Whether a change of the clock to `level` is such an edge.
    pub(super) fn leads_to(self, level: bool) -> bool {
        match self {
            Self::Rising => level,
            Self::Falling => !level,
            Self::Both => true,
        }
    }
}

pub enum Sampling {
    Clock {
        clock: Expr,
        edge: Edge,
    },
    /// From the dump's first time on.
    Period(Time),
    /// Whenever a testbench says that there is an edge.
    Called,
}

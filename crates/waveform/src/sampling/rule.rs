//! When a dump is sampled.

use serde::Deserialize;

use crate::dump::Time;
use crate::expr::{Expr, Sample};

/// The edges of a clock that end a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Edge {
    /// Each change from 0 to 1.
    #[default]
    Rising,
    /// Each change from 1 to 0.
    Falling,
    /// Each change between 0 and 1, in either direction.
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

/// The rule that says when a sample is taken.
pub enum Sampling {
    /// A sample is taken just before each edge of a clock.
    Clock {
        /// The expression that gives the clock's level.
        clock: Expr,
        /// Which edges of the clock count.
        edge: Edge,
    },
    /// A sample is taken at the end of each period of this length, counted from the dump's first time.
    Period(Time),
    /// A sample is taken whenever a testbench says that there is an edge.
    Called,
}

/// The conditions that say which edges count, in a design with a clock enable. Neither may look at another edge.
pub struct Gate {
    /// The design moves only at the edges at which this holds.
    pub enable: Expr,
    /// A reset takes effect whether the clock is enabled or not.
    pub reset: Option<Expr>,
}

impl Gate {
    /// Whether the edge with this sample counts, or `None` if that is unknown.
    pub(super) fn is_open(&self, sample: &Sample) -> Option<bool> {
        let is_reset = match &self.reset {
            Some(reset) => reset.holds(sample),
            None => Some(false),
        };
        match (self.enable.holds(sample), is_reset) {
            (Some(true), _) | (_, Some(true)) => Some(true),
            (Some(false), Some(false)) => Some(false),
            (None, _) | (_, None) => None,
        }
    }
}

//! What the controller charges for its operations.

use serde::{Deserialize, Serialize};

use crate::{Charged, Cost, CostRule};

/// The costs of a controller that does not overlap its work.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Controller {
    /// The cost of `f` and `fg`. A chunk makes up to P LLRs.
    pub f: Cost,
    /// The cost of `g` and `g0`.
    pub g: Cost,
    /// When a merged decision is made.
    pub decision: Decision,
    /// The cost of every decision. `chunk_cycles` is the length of a merged decision's own cycle.
    pub decide: Cost,
    /// The cost of putting decided bits into the partial-sum unit.
    pub store: Cost,
    /// The cost of making a node's partial sums from those of its children.
    pub combine: Cost,
    /// The cost of skipping a frozen node, which counts as one chunk.
    #[serde(skip_serializing_if = "Cost::is_default")]
    pub skip: Cost,
    /// The number of bits in a chunk of `store` and `combine`. The default is a whole node.
    pub partial_sum_width_bits: Option<u64>,
    /// What is charged once the last bit's LLR exists.
    pub after_last_bit: AfterLastBit,
    /// Other costs for some operations. The first rule that matches an operation counts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<CostRule>,
}

impl Controller {
    /// What `op` costs where no rule matches it.
    pub(crate) fn cost_of(&self, op: Charged) -> &Cost {
        match op {
            Charged::F => &self.f,
            Charged::G => &self.g,
            Charged::Decide => &self.decide,
            Charged::Store => &self.store,
            Charged::Combine => &self.combine,
            Charged::Skip => &self.skip,
        }
    }

    fn rules_of(&self, op: Charged) -> impl Iterator<Item = &CostRule> {
        self.rules.iter().filter(move |rule| rule.op == op)
    }

    /// Whether `op` takes no cycle, by its field or by any rule.
    pub(crate) fn is_free(&self, op: Charged) -> bool {
        self.cost_of(op).is_free() && !self.rules_of(op).any(CostRule::has_cycles)
    }

    /// Whether some chunk of `op` may take a cycle, by its field or by a rule.
    pub(crate) fn has_chunk_cycles(&self, op: Charged) -> bool {
        let mut tables = self.rules_of(op).flat_map(|rule| &rule.chunk_cycles);
        self.cost_of(op).has_chunk_cycles() || tables.any(|table| !table.is_zero())
    }
}

/// When a decision on the PEs' outputs is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Decision {
    /// The decision is made in the cycle that produces its LLRs.
    #[default]
    Free,
    /// The decision takes a cycle of its own.
    OwnCycle,
    /// The decision is made in the first cycle of the next g. The last decision has its own cycle.
    WithNextG,
    /// A left child is decided in the first cycle of its sibling's g, and a right child in a cycle
    /// of its own.
    WithSiblingG,
}

impl Decision {
    pub(crate) fn shares_g(self) -> bool {
        match self {
            Self::WithNextG | Self::WithSiblingG => true,
            Self::Free | Self::OwnCycle => false,
        }
    }
}

/// What is charged once the last bit's LLR exists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum AfterLastBit {
    /// The controller charges nothing more.
    Nothing,
    /// The controller charges the last decision, but no partial sums.
    #[default]
    Decision,
    /// The controller charges the last decision, and the partial sums up to the root.
    Everything,
}

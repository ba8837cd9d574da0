//! The description of a list, and of what a decoder does about its CRC.

use polar_core::NodeKind;
use serde::{Deserialize, Serialize};

use crate::ByStage;

/// The most paths that a list may have.
pub(crate) const MAX_PATHS: usize = 128;

/// A list: L data paths under one controller. Each of its costs may be a table by log2 L, rounded up.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct List {
    /// L, the number of paths.
    pub size: u32,
    /// The width at which a metric saturates. By default it never does.
    #[serde(default)]
    pub metric_bits: Option<u8>,
    /// Whether the least metric is subtracted from every metric after each sort.
    #[serde(default)]
    pub normalise: bool,
    /// The sorter, which sets the order of candidates with equal metrics.
    #[serde(default)]
    pub sorter: Sorting,
    /// Which slot each survivor of a fork takes.
    #[serde(default)]
    pub slots: Slots,
    /// The order in which paths with equal metrics are tried at the end of a pass.
    #[serde(default)]
    pub output_ties: OutputTies,
    /// The most forks in a Rate-1 node. By default, one for each bit.
    #[serde(default)]
    pub max_forks: Option<u32>,
    /// The most forks in a parity-check node. The default is `max_forks`.
    #[serde(default)]
    pub max_spc_forks: Option<u32>,
    /// The cycles of the sort at each fork.
    #[serde(default = "one_cycle")]
    pub sort_cycles: ByStage,
    /// The cycles that a pruned sorter takes to put the paths in order again after frozen bits.
    #[serde(default)]
    pub resort_cycles: ByStage,
    /// The cycles of each physical copy of a path. With 0, paths are copied by pointer.
    #[serde(default)]
    pub copy_cycles: ByStage,
    /// The cycles that each decision takes to write its bits and metrics, after any forks.
    #[serde(default)]
    pub update_cycles: ByStage,
    /// The cycles of ranking the paths at the end of a pass.
    #[serde(default)]
    pub choose_cycles: ByStage,
}

fn one_cycle() -> ByStage {
    vec![1].into()
}

impl List {
    /// A list of `size` paths, with every other field at its default.
    pub fn new(size: u32) -> Self {
        Self {
            size,
            metric_bits: None,
            normalise: false,
            sorter: Sorting::default(),
            slots: Slots::default(),
            output_ties: OutputTies::default(),
            max_forks: None,
            max_spc_forks: None,
            sort_cycles: one_cycle(),
            resort_cycles: ByStage::default(),
            copy_cycles: ByStage::default(),
            update_cycles: ByStage::default(),
            choose_cycles: ByStage::default(),
        }
    }

    /// The width in bits of a slot's number.
    pub(crate) fn pointer_bits(&self) -> u8 {
        self.size.next_power_of_two().ilog2() as u8
    }

    /// The entry of the table `cost` for a list of this size.
    pub(crate) fn cycles(&self, cost: &ByStage) -> u64 {
        cost.at(self.pointer_bits())
    }

    /// How many paths exist after the first `forks` forks of a pass.
    pub(crate) fn live_after(&self, forks: u64) -> u64 {
        u64::from(self.size).min(1 << forks.min(MAX_PATHS.ilog2().into()))
    }
}

/// How candidates are sorted. The choice matters only where their metrics are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sorting {
    /// Equal candidates keep the order of their parents, and of a parent's two branches.
    #[default]
    Stable,
    /// A bitonic network whose comparators swap on a tie. Its inputs are every branch 0, and then
    /// every branch 1.
    Bitonic,
}

/// Which slot a survivor takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Slots {
    /// The best survivor takes slot 0, the next best slot 1, and so on.
    #[default]
    Sorted,
    /// A survivor keeps its parent's slot. If both branches survive, the second goes to a slot that
    /// has no survivor.
    InPlace,
}

/// Which of several equal paths is tried first at the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum OutputTies {
    /// The path in the lowest slot is tried first.
    #[default]
    LowestSlot,
    /// The path in the highest slot is tried first.
    HighestSlot,
    /// The paths are tried in the order in which a [bitonic](Sorting::Bitonic) network puts them.
    Bitonic,
}

/// What a decoder, with a list or without, does about its CRC.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CrcCheck {
    /// The cycles of trying one path against the CRC, at the end of a pass.
    pub try_cycles: u32,
    /// Whether a pass ends as soon as every path has a wrong CRC bit.
    pub stop_early: bool,
    /// What follows a pass in which no path has the right CRC.
    pub retry: Option<Retry>,
    /// The cycles of beginning another pass.
    pub restart_cycles: u32,
}

impl CrcCheck {
    /// Whether every field has its default.
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// How a frame is decoded again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Retry {
    /// Each pass has more paths than the one before, up to the list's size. A first pass of one
    /// path has no list.
    Adaptive {
        /// The number of paths in the first pass.
        #[serde(default = "one")]
        first_size: u32,
        /// The factor by which the number of paths grows from one pass to the next.
        #[serde(default = "two")]
        factor: u32,
    },
    /// Each later pass inverts one decision: the least reliable decision of the first pass, then
    /// the next, and so on.
    Flip {
        /// The most decisions that are inverted, one in each further pass.
        flips: u32,
    },
}

fn one() -> u32 {
    1
}

fn two() -> u32 {
    2
}

/// How often a node may fork.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ForkLimits {
    rate1: Option<u32>,
    spc: Option<u32>,
}

impl ForkLimits {
    pub(crate) fn of(list: &List) -> Self {
        Self {
            rate1: list.max_forks,
            spc: list.max_spc_forks.or(list.max_forks),
        }
    }

    /// The number of forks in a node of `bits` bits that has no [halves](NodeKind::halves). A
    /// single information bit counts as a repetition node.
    pub fn forks(self, kind: NodeKind, bits: u64) -> u64 {
        let limit = |limit: Option<u32>| limit.map_or(u64::MAX, u64::from);
        #[expect(
            clippy::wildcard_enum_match_arm,
            reason = "every other kind has halves, or is frozen"
        )]
        match kind {
            NodeKind::Rate1 => bits.min(limit(self.rate1)),
            NodeKind::Spc => (bits - 1).min(limit(self.spc)),
            NodeKind::Rep => 1,
            _ => 0,
        }
    }
}

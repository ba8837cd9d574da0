//! The description of a decoder. Every default is the ideal model of Hashemi et al.

use polar_core::{BlockLength, Invalid, NodeKind};
use serde::{Deserialize, Serialize};

use super::stages::Stages;
use crate::{ByStage, Controller, CrcCheck, List, Op, Policy, Retry, Scheduler};

/// Everything that sets a decoder's timing, apart from the code.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Architecture {
    /// The processing elements.
    pub pe: PeArray,
    /// The rules that prune the tree and put the work in order.
    pub scheduler: Scheduler,
    /// The LLR memory.
    pub memory: Memory,
    /// The partial-sum unit and its memory.
    #[serde(skip_serializing_if = "PartialSums::is_default")]
    pub partial_sums: PartialSums,
    /// The units that decide whole nodes.
    pub node_units: NodeUnits,
    /// The cycles that the controller charges for each instruction.
    pub controller: Controller,
    /// The cycles around the decode, such as loading and unloading.
    pub frame: Frame,
    /// How frames overlap, if they do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_flight: Option<InFlight>,
    /// The list of paths, if this is a list decoder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub list: Option<List>,
    /// What the decoder does about the CRC: its tries, early stops and retries.
    #[serde(skip_serializing_if = "CrcCheck::is_default")]
    pub crc_check: CrcCheck,
}

impl Architecture {
    /// P, the number of PEs of one path, for a code of this length.
    pub fn pes(&self, length: BlockLength) -> u64 {
        self.pe.count.unwrap_or(length.get() / 2)
    }

    /// The scheduler's checked policy, fitted to this architecture's PEs, memory and list.
    pub fn policy(&self, length: BlockLength) -> Result<Policy, Invalid> {
        let mut policy = self.scheduler.policy()?.on_pes(self.pes(length));
        policy.unstored_stages = self.memory.unstored_stages(length);
        let below_channel = |stage: &u8| *stage < length.log2();
        policy.on_demand = self
            .memory
            .on_demand
            .iter()
            .copied()
            .filter(below_channel)
            .collect();
        Ok(policy.with_paths(self.list.as_ref(), &self.crc_check))
    }

    /// L, the number of paths. It is 1 without a list.
    pub fn paths(&self) -> usize {
        self.list.as_ref().map_or(1, |list| list.size as usize)
    }

    /// Whether each instruction has hardware of its own.
    pub fn is_unrolled(&self) -> bool {
        matches!(self.in_flight, Some(InFlight::Unrolled { .. }))
    }

    /// The architecture of each pass. An adaptive decoder has one for each list size, and any other
    /// decoder has just one.
    pub(crate) fn passes(&self) -> Vec<Self> {
        let (Some(Retry::Adaptive { first_size, factor }), Some(list)) =
            (self.crc_check.retry, &self.list)
        else {
            return vec![self.clone()];
        };
        let mut last = self.clone();
        last.crc_check.retry = None;
        let mut passes = Vec::new();
        let mut size = first_size;
        while size < list.size {
            let list = (size > 1).then(|| List {
                size,
                ..list.clone()
            });
            passes.push(Self {
                list,
                ..last.clone()
            });
            size = size.saturating_mul(factor);
        }
        passes.push(last);
        passes
    }

    /// The cycles of one copy, one try or one restart. The data decides how many of those there are,
    /// and the rest of the decoder holds still meanwhile.
    pub(crate) fn hold_cycles(&self, op: Op) -> u64 {
        let cycles = match op {
            Op::Copy => {
                let list = self.list.as_ref();
                return list.map_or(0, |list| list.cycles(&list.copy_cycles));
            }
            Op::Crc => self.crc_check.try_cycles,
            Op::Restart => self.crc_check.restart_cycles,
            Op::F | Op::G | Op::G0 | Op::Fg | Op::Select => 0,
            Op::Skip | Op::Decide(_) | Op::Store | Op::Combine => 0,
            Op::Sort | Op::Resort | Op::Update | Op::Stop | Op::Choose => 0,
        };
        cycles.into()
    }

    /// How often each pass may be made.
    pub(crate) fn attempts(&self) -> u32 {
        match self.crc_check.retry {
            Some(Retry::Flip { flips }) => 1 + flips,
            Some(Retry::Adaptive { .. }) | None => 1,
        }
    }
}

/// An array of merged f/g processing elements.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PeArray {
    /// P, the number of PEs of one path. The default, N/2, is fully parallel.
    pub count: Option<u64>,
    /// The number of pipeline registers between a PE's operands and its result.
    pub pipeline_cycles: u32,
}

/// The LLR memory and the channel memory, which are built alike.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Memory {
    /// The number of banks. Words are interleaved over them.
    pub banks: u16,
    /// The ports of a bank.
    pub ports: Ports,
    /// The number of LLRs in a word. The default is 2P.
    pub word_llrs: Option<u64>,
    /// Cycles from an address to its data.
    pub read_latency_cycles: u32,
    /// Cycles from a write to its arrival in the bank.
    pub write_latency_cycles: u32,
    /// Whether a register forwards the word that arrived in the cycle before.
    pub bypass: bool,
    /// The stages that the memory does not store. Their LLRs are made again for each operation that
    /// needs them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recompute: Option<Recompute>,
    /// The stages that are stored, but made only when their LLRs are first needed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub on_demand: Vec<u8>,
    /// The stages below this one are held in flip-flops, which have no words, no ports and no latency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flip_flops_below: Option<u8>,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            banks: 1,
            ports: Ports::Dual,
            word_llrs: None,
            read_latency_cycles: 0,
            write_latency_cycles: 0,
            bypass: true,
            recompute: None,
            on_demand: Vec::new(),
            flip_flops_below: None,
        }
    }
}

/// Which stages below the channel are recomputed instead of stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Recompute {
    /// The stages that are listed here.
    Stages(Vec<u8>),
    /// This many stages, counted from the one just below the channel downwards.
    Top(u8),
    /// Every stage, so that there is no LLR memory.
    All,
}

impl Memory {
    /// The lowest stage that is not held in flip-flops, in a code of this length. The channel never is.
    pub fn lowest_in_memory(&self, length: BlockLength) -> u8 {
        self.flip_flops_below.unwrap_or(0).min(length.log2())
    }

    /// The stages that are not stored, in a code of this length.
    pub(crate) fn unstored_stages(&self, length: BlockLength) -> Stages {
        let is_unstored = |stage: &u8| match &self.recompute {
            None => false,
            Some(Recompute::Stages(stages)) => stages.contains(stage),
            Some(Recompute::Top(count)) => length.log2() - stage <= *count,
            Some(Recompute::All) => true,
        };
        (0..length.log2()).filter(is_unstored).collect()
    }
}

/// What a bank can do in one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Ports {
    /// The bank can do a read or a write, but not both.
    Single,
    /// The bank can do both a read and a write.
    Dual,
}

/// The partial-sum unit. By default it keeps its bits in registers, and works in the controller's cycles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PartialSums {
    /// Cycles from an address of the partial-sum memory to its data.
    pub read_latency_cycles: u32,
    /// The ports of the partial-sum memory. By default it has as many as are wanted.
    pub ports: Option<Ports>,
    /// Whether `store` and `combine` run beside the instructions that follow them.
    pub overlapped: bool,
}

impl PartialSums {
    /// Whether every field has its default.
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// A unit that decides nodes of one kind.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NodeUnit {
    /// The number of LLRs that the unit takes from memory as one chunk. The default is 2P.
    pub width_llrs: Option<u64>,
    /// Cycles per chunk. The default is 1.
    pub chunk_cycles: Option<ByStage>,
    /// Cycles from the unit's last LLR to its decided bits.
    pub latency_cycles: ByStage,
}

impl NodeUnit {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

macro_rules! node_units {
    ($($(#[$attribute:meta])* $field:ident: $kind:ident),*) => {
        /// One unit for each kind of node.
        #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct NodeUnits {
            $(#[doc = concat!("For [`NodeKind::", stringify!($kind), "`].")] $(#[$attribute])* pub $field: NodeUnit,)*
        }

        impl NodeUnits {
            /// The unit that decides `kind`. It is `None` for a kind without a field, such as
            /// Rate-0, whose unit is ideal.
            pub(crate) fn get(&self, kind: NodeKind) -> Option<&NodeUnit> {
                match kind {
                    $(NodeKind::$kind => Some(&self.$field),)*
                    _ => None,
                }
            }

            pub(super) fn each_mut(&mut self) -> impl Iterator<Item = &mut NodeUnit> {
                [$(&mut self.$field),*].into_iter()
            }
        }
    };
}
node_units!(leaf: Leaf, rate1: Rate1, rep: Rep, spc: Spc, rep_spc: RepSpc,
            type1: Type1, type2: Type2, type3: Type3, type4: Type4, type5: Type5,
            #[serde(skip_serializing_if = "NodeUnit::is_default")] g_rep: GRep,
            #[serde(skip_serializing_if = "NodeUnit::is_default")] g_pc: GPc,
            #[serde(skip_serializing_if = "NodeUnit::is_default")] sr: Sr,
            #[serde(skip_serializing_if = "NodeUnit::is_default")] pattern: Pattern);

impl NodeUnits {
    pub(crate) fn latency(&self, kind: NodeKind, stage: u8) -> u64 {
        self.get(kind)
            .map_or(0, |unit| unit.latency_cycles.at(stage))
    }

    pub(crate) fn each(&self) -> impl Iterator<Item = (NodeKind, &NodeUnit)> {
        NodeKind::ALL
            .iter()
            .filter_map(|&kind| Some((kind, self.get(kind)?)))
    }
}

/// The cycles around the decode: start, load, set-up, decode, unload, finish.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Frame {
    /// Cycles before loading.
    pub start_cycles: u32,
    /// LLRs loaded per cycle. By default loading takes no time.
    pub load_width_llrs: Option<u64>,
    /// Cycles between loading and decoding.
    pub setup_cycles: u32,
    /// Bits unloaded per cycle. By default unloading takes no time.
    pub unload_width_bits: Option<u64>,
    /// Which bits are unloaded.
    pub unload: Unload,
    /// Cycles after unloading.
    pub finish_cycles: u32,
    /// Whether a second channel memory loads the next frame during this one.
    pub double_buffered: bool,
}

/// Which bits leave the decoder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unload {
    /// The K information bits.
    #[default]
    Information,
    /// All N bits.
    All,
}

/// How a decoder holds several frames at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum InFlight {
    /// Each instruction has hardware of its own, and the frames follow each other through it.
    Unrolled {
        /// Cycles from the start of one frame to the start of the next.
        interval_cycles: u32,
    },
    /// Each frame has its own controller and memories, and gets what older frames leave of the PEs.
    Interleaved {
        /// How many frames the decoder holds at once.
        frames: u32,
        /// What a frame can use of the PEs that older frames leave.
        #[serde(default)]
        fills: Fills,
    },
}

/// What a frame can use of the PEs that older frames leave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fills {
    /// A frame takes any PEs that are idle. A chunk that needs more PEs takes several cycles.
    #[default]
    IdlePes,
    /// A frame takes only the whole array, in the cycles in which no older frame uses it.
    IdleCycles,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_but_rate0_has_a_unit() {
        for &kind in NodeKind::ALL {
            let has_unit = NodeUnits::default().get(kind).is_some();
            assert_eq!(has_unit, kind != NodeKind::Rate0, "{kind:?}");
        }
    }
}

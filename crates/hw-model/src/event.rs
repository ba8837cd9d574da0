//! What the machine tells its listeners.

use polar_core::Node;
use serde::{Deserialize, Serialize};

use crate::Instruction;

/// Why nothing could issue in a cycle. Each cause names the part of the config that makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stall {
    /// The producer's operands are still on their way from memory.
    ReadLatency,
    /// The result is still in the PEs.
    PePipeline,
    /// The result is still in a node unit.
    NodeUnit,
    /// A single-port bank is wanted for a read and a write at once.
    PortConflict,
    /// The banks cannot move enough words in one cycle.
    MemoryWidth,
    /// The result is still on its way into memory.
    WriteLatency,
    /// The word was written in the cycle before, and nothing forwards it.
    NoBypass,
    /// The partial-sum unit has not made the sums yet.
    SumsLate,
    /// The partial sums are on their way from their memory.
    SumsLatency,
    /// The port of the partial-sum memory is taken.
    SumsPort,
    /// Older frames leave none of the PEs.
    PesTaken,
}

impl Stall {
    /// Every cause, in the order in which a result meets them.
    pub const ALL: &[Self] = &[
        Self::ReadLatency,
        Self::PePipeline,
        Self::NodeUnit,
        Self::PortConflict,
        Self::MemoryWidth,
        Self::WriteLatency,
        Self::NoBypass,
        Self::SumsLate,
        Self::SumsLatency,
        Self::SumsPort,
        Self::PesTaken,
    ];

    /// The cause's name in reports and traces.
    pub fn name(self) -> &'static str {
        match self {
            Self::ReadLatency => "read_latency",
            Self::PePipeline => "pe_pipeline",
            Self::NodeUnit => "node_unit",
            Self::PortConflict => "port_conflict",
            Self::MemoryWidth => "memory_width",
            Self::WriteLatency => "write_latency",
            Self::NoBypass => "no_bypass",
            Self::SumsLate => "sums_late",
            Self::SumsLatency => "sums_latency",
            Self::SumsPort => "sums_port",
            Self::PesTaken => "pes_taken",
        }
    }

    /// A clause for people that says why the awaited thing is late, and which config fields make it so.
    pub fn reason(self) -> &'static str {
        match self {
            Self::ReadLatency => {
                "its operands are still coming from memory (memory.read_latency_cycles)"
            }
            Self::PePipeline => "its result is still in the PEs (pe.pipeline_cycles)",
            Self::NodeUnit => "its result is still in a node unit (node_units)",
            Self::PortConflict => {
                "a single-port bank is wanted for a read and a write (memory.ports, memory.banks)"
            }
            Self::MemoryWidth => {
                "the banks cannot move enough words in a cycle (memory.word_llrs, memory.banks)"
            }
            Self::WriteLatency => {
                "its result is still on its way into memory (memory.write_latency_cycles)"
            }
            Self::SumsLate => "the partial-sum unit is still at work (partial_sums.overlapped)",
            Self::SumsLatency => {
                "the partial sums are still coming from their memory (partial_sums.read_latency_cycles)"
            }
            Self::SumsPort => "the port of the partial-sum memory is taken (partial_sums.ports)",
            Self::PesTaken => "older frames leave none of them (in_flight)",
            Self::NoBypass => {
                "its result was written in the cycle before, and nothing forwards it (memory.bypass)"
            }
        }
    }
}

/// What an instruction is doing in a cycle that it owns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Phase {
    /// The instruction works on a chunk.
    Work,
    /// The controller spends the instruction's `before_cycles`.
    Before,
    /// The controller spends the instruction's `after_cycles`.
    After,
    /// The instruction waits for LLRs that an earlier instruction produces.
    WaitLlrs(Stall),
    /// The instruction waits for an earlier decision, or for its partial sums.
    WaitBits(Stall),
    /// The instruction waits for a port, or for the PEs.
    WaitPort(Stall),
}

impl Phase {
    /// The cause, if the cycle is a stall.
    pub fn stall(self) -> Option<Stall> {
        match self {
            Self::WaitLlrs(cause) | Self::WaitBits(cause) | Self::WaitPort(cause) => Some(cause),
            Self::Work | Self::Before | Self::After => None,
        }
    }
}

/// The owner of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// The instruction that runs or waits.
    pub instruction: Instruction,
    /// The number of the instruction's chunk, from 0.
    pub chunk: u64,
    /// What the instruction does in this cycle.
    pub phase: Phase,
    /// Whether an overlapped partial-sum unit works on a chunk meanwhile.
    pub sums_beside: bool,
    /// The index in [`Controller::rules`](crate::Controller::rules) of the rule that has set the instruction's
    /// costs. A stall has none.
    pub rule: Option<u8>,
}

impl Activity {
    pub(crate) fn new(instruction: Instruction, chunk: u64, phase: Phase) -> Self {
        Self {
            instruction,
            chunk,
            phase,
            sums_beside: false,
            rule: None,
        }
    }
}

/// A memory bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Bank {
    /// A bank of the channel memory.
    Channel(u16),
    /// A bank of the memory for all other LLRs.
    Llr(u16),
}

impl Bank {
    /// A small number that no other bank has.
    pub(crate) fn index(self) -> usize {
        match self {
            Self::Channel(number) => 2 * usize::from(number),
            Self::Llr(number) => 2 * usize::from(number) + 1,
        }
    }
}

impl std::fmt::Display for Bank {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Channel(bank) => write!(f, "channel{bank}"),
            Self::Llr(bank) => write!(f, "llr{bank}"),
        }
    }
}

/// One word read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Access {
    /// The bank that holds the word.
    pub bank: Bank,
    /// The word's address in the bank.
    pub address: u64,
    /// Whether the access is a write.
    pub write: bool,
}

/// LLRs as the data path holds them.
#[derive(Clone, Copy, Debug)]
pub enum Values<'a> {
    /// Fixed-point LLRs, in units of the least significant bit.
    Fixed(&'a [i32]),
    /// Floating-point LLRs. Signs and magnitudes come in this form too, in units of the least
    /// significant bit, since only a float can show −0.
    Float(&'a [f64]),
}

impl Values<'_> {
    /// The same values as floats, which hold either kind exactly.
    pub fn to_vec(self) -> Vec<f64> {
        match self {
            Self::Fixed(values) => values.iter().map(|&value| value.into()).collect(),
            Self::Float(values) => values.to_vec(),
        }
    }
}

/// Something that happens in the machine. A cycle opens with `Cycle`, and its other events follow.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A cycle begins.
    Cycle {
        /// The number of the cycle, from 1.
        cycle: u64,
        /// The instruction that owns the cycle, and what it does there.
        activity: Activity,
    },
    /// A port is used.
    Access(Access),
    /// LLRs go into a word, after the `Access` that takes its port.
    #[non_exhaustive]
    Written {
        /// The access that writes the word.
        access: Access,
        /// The node that the LLRs belong to.
        node: Node,
        /// The lane of the word that takes the first LLR.
        lane: u64,
        /// The LLRs that are written.
        llrs: Values<'a>,
    },
    /// The values in the events that follow belong to this slot of a list. See [`Listener::hears_all_slots`].
    Slot(usize),
    /// The PEs take a chunk; PE j takes element j of each slice.
    #[non_exhaustive]
    Compute {
        /// The index i of the LLR α_s^i that PE 0 makes.
        index: u64,
        /// The operands from the lower and upper half of the parent.
        operands: [Values<'a>; 2],
        /// The partial sums of a g.
        sums: &'a [u8],
        /// The LLRs that the PEs make.
        results: Values<'a>,
        /// The candidates that an `fg` makes: g for a partial sum of 0, and g for a partial sum of 1.
        candidates: Option<[Values<'a>; 2]>,
        /// Whether the bypass register supplied an operand.
        bypassed: bool,
    },
    /// A node is decided.
    #[non_exhaustive]
    Decided {
        /// The instruction that decides the node.
        instruction: Instruction,
        /// The node's LLRs. They are empty for a Rate-0 node that was given none, and for every
        /// slot but slot 0.
        llrs: Values<'a>,
        /// The node's bits of u.
        bits: &'a [u8],
    },
    /// The partial-sum unit is written.
    #[non_exhaustive]
    PartialSums {
        /// The `store` or `combine` that writes the partial sums.
        instruction: Instruction,
        /// The node's partial sums.
        bits: &'a [u8],
    },
    /// A list's metrics change, at a fork or a frozen node. The other events of a list show slot 0,
    /// unless the listener [hears all slots](Listener::hears_all_slots).
    #[non_exhaustive]
    Paths {
        /// The survivor in each slot: 2p + b, if the slot now has branch b of the path that was in
        /// slot p. The slice is empty where nothing forks.
        survivors: &'a [u8],
        /// The metric of each slot. An empty slot has an infinite metric.
        metrics: &'a [f64],
        /// How many paths have two survivors.
        copies: u64,
    },
}

/// Something that hears the machine's events, such as a report or a trace.
pub trait Listener {
    /// Takes the next event.
    fn event(&mut self, event: Event<'_>);

    /// Whether the listener gets `Compute`, `Written` and `Decided` for each slot that holds a
    /// path, each after a `Slot`. Otherwise it gets only the events of slot 0.
    fn hears_all_slots(&self) -> bool {
        false
    }
}

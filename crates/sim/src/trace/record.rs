//! The records of a trace.

use std::ops::Range;

use hw_model::{Access, Op, Phase};
use polar_core::Node;
use serde::{Deserialize, Serialize};

use super::sent_path::Sent;
use crate::io::bit_string;
use crate::{Design, Result};

/// The first record of a trace, which describes the design that was traced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub(crate) name: String,
    pub(crate) length: u64,
    pub(crate) pes: u64,
    /// The list size L, if the decoder has a list.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) paths: Option<u32>,
    /// The most frames in flight, if they overlap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) contexts: Option<u64>,
    pub(crate) banks: u16,
    /// The width of the widest LLR, if the design is in fixed point.
    pub(crate) llr_bits: Option<u8>,
    pub(crate) clock_mhz: Option<f64>,
    /// The cycles of one decode, in the worst case.
    pub(crate) frame_cycles: u64,
    pub(crate) mask: String,
    pub(crate) config: serde_json::Value,
}

impl Header {
    /// The header of a run of `design`.
    pub fn new(design: &Design) -> Result<Self> {
        Ok(Self {
            name: design.name().into(),
            length: design.length().get(),
            pes: design.pes(),
            paths: design.architecture().list.as_ref().map(|list| list.size),
            contexts: design.flight()?.map(|flight| flight.frames()),
            banks: design.architecture().memory.banks,
            llr_bits: design.fixed_point().map(|fixed| fixed.internal_bits()),
            clock_mhz: design.core().clock_mhz,
            mask: bit_string(&design.frozen()?),
            frame_cycles: design.tally()?.total(),
            config: serde_json::to_value(design.config())?,
        })
    }
}

/// An LLR or a metric. A whole number is written without a decimal point, unless it is −0.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) struct Value(pub(crate) f64);

impl Value {
    /// The metric of each slot, or `None` for an empty slot.
    pub(crate) fn metrics(metrics: &[f64]) -> Vec<Option<Self>> {
        metrics
            .iter()
            .map(|&metric| metric.is_finite().then_some(Self(metric + 0.0)))
            .collect()
    }
}

impl Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if f64::from(self.0 as i32).to_bits() == self.0.to_bits() {
            serializer.serialize_i32(self.0 as i32)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 == 0.0 || (1e-4..1e15).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

/// All that happens in one cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    pub(crate) frame: u64,
    pub(crate) cycle: u64,
    /// The cycle on the clock that all frames share, counted from the start of the first frame. It is set
    /// only where frames overlap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) clock: Option<u64>,
    /// Which of the frames in flight this frame is, if frames overlap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) context: Option<u64>,
    pub(crate) op: Op,
    pub(crate) node: Node,
    pub(crate) chunk: u64,
    pub(crate) phase: Phase,
    /// The name of the rule that has set the costs of the cycle's owner.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rule: Option<String>,
    /// Whether an overlapped partial-sum unit also works in this cycle.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) sums_beside: bool,
    /// The instruction whose result a stall waits for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) waits_for: Option<Producer>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) pes: Option<Pes>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) accesses: Vec<Access>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) decided: Vec<Bits>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) partial_sums: Vec<Bits>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) paths: Vec<Paths>,
}

/// The slots of a list, after a fork or a frozen node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Paths {
    /// The slot that each path came from. The list is empty unless this record is of a fork.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parents: Vec<u8>,
    /// The branch that each path took at the fork, as a string of 0 and 1.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) branches: String,
    pub(crate) metrics: Vec<Option<Value>>,
    pub(crate) copies: u64,
    /// Where the sent path is. It is set at the end of a node, if the transmitted bits are known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) sent: Option<Sent>,
}

impl Paths {
    /// A slot as `2:1=14`: branch 1 of the path from slot 2, with metric 14. `None` if it is empty.
    pub(crate) fn slot(&self, slot: usize) -> Option<String> {
        let Value(metric) = (*self.metrics.get(slot)?)?;
        let metric = Value((metric * 100.0).round() / 100.0);
        Some(
            match (self.parents.get(slot), self.branches.get(slot..=slot)) {
                (Some(parent), Some(branch)) => format!("{parent}:{branch}={metric}"),
                _ => metric.to_string(),
            },
        )
    }
}

/// An instruction, and the cycle in which it last worked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Producer {
    pub(crate) op: Op,
    pub(crate) node: Node,
    pub(crate) cycle: u64,
}

/// What the PEs do in one cycle. PE `first` + j computes the LLR α at `index` + j, from element j of each
/// list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pes {
    /// The number of the first PE that works for this frame. Older frames in flight have the PEs below it.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) first: usize,
    pub(crate) index: u64,
    pub(crate) busy: usize,
    pub(crate) a: Vec<Value>,
    pub(crate) b: Vec<Value>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) sums: String,
    pub(crate) results: Vec<Value>,
    /// The results of g for a partial sum of 0 and of 1, if the operation is `fg`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) candidates: Option<[Vec<Value>; 2]>,
    pub(crate) bypassed: bool,
}

/// The bits of one node: either a decision with the LLRs that it was made from, or partial sums.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bits {
    pub(crate) op: Op,
    pub(crate) node: Node,
    pub(crate) bits: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) llrs: Vec<Value>,
}

/// What one PE does in one cycle.
pub(crate) struct PeRow {
    pub(crate) lane: usize,
    pub(crate) index: u64,
    pub(crate) a: Value,
    pub(crate) b: Value,
    pub(crate) partial_sum: Option<u8>,
    pub(crate) result: Value,
    /// The value of bit `index`, if the result decides it.
    pub(crate) decided: Option<u8>,
}

fn bit_at(bits: &str, position: usize) -> Option<u8> {
    bits.as_bytes().get(position).map(|digit| digit - b'0')
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

/// The name of the bits that a node covers, such as `u3` or `u4..7`.
pub(crate) fn span(node: Node) -> String {
    if node.stage == 0 {
        format!("u{}", node.offset)
    } else {
        format!("u{}..{}", node.offset, node.offset + node.size() - 1)
    }
}

impl Cycle {
    pub(crate) fn busy_pes(&self) -> usize {
        self.pes.as_ref().map_or(0, |pes| pes.busy)
    }

    /// The numbers of the PEs that work for this frame in this cycle.
    pub(crate) fn lanes(&self) -> Range<usize> {
        self.pes
            .as_ref()
            .map_or(0..0, |pes| pes.first..pes.first + pes.busy)
    }

    pub(crate) fn pe_rows(&self) -> impl Iterator<Item = PeRow> {
        let decided = self.decided.iter().find(|bits| bits.node == self.node);
        self.pes.iter().flat_map(move |pes| {
            (0..pes.busy).zip(pes.index..).map(move |(pe, index)| {
                let position = index.wrapping_sub(self.node.offset) as usize;
                PeRow {
                    lane: pes.first + pe,
                    index,
                    a: pes.a[pe],
                    b: pes.b[pe],
                    partial_sum: bit_at(&pes.sums, pe),
                    result: pes.results[pe],
                    decided: decided.and_then(|decided| bit_at(&decided.bits, position)),
                }
            })
        })
    }

    pub(crate) fn phase_name(&self) -> &'static str {
        match self.phase {
            Phase::Work => "work",
            Phase::Before => "before",
            Phase::After => "after",
            _ => "stall",
        }
    }

    /// Every list of LLRs in the record.
    pub(crate) fn values_mut(&mut self) -> Vec<&mut Vec<Value>> {
        let mut lists = Vec::new();
        if let Some(pes) = &mut self.pes {
            lists.extend([&mut pes.a, &mut pes.b, &mut pes.results]);
            lists.extend(pes.candidates.iter_mut().flatten());
        }
        lists.extend(self.decided.iter_mut().map(|bits| &mut bits.llrs));
        lists
    }

    /// A short name for the cycle's owner: the operation, `stall`, or for overhead the operation in brackets.
    pub(crate) fn label(&self) -> String {
        match self.phase {
            Phase::Work => self.op.name().into(),
            Phase::Before | Phase::After => format!("({})", self.op.name()),
            _ => "stall".into(),
        }
    }

    /// Whether a record from a file fits a code of `length` bits, so that no writer can go out of range.
    pub(crate) fn fits(&self, length: u64) -> bool {
        let fits = |node: Node| {
            u32::from(node.stage) <= length.ilog2()
                && node.offset < length
                && node.offset.is_multiple_of(node.size())
        };
        let is_bits = |text: &str| text.bytes().all(|byte| b"01".contains(&byte));
        let bits_fit = |bits: &Bits| {
            fits(bits.node) && bits.bits.len() as u64 == bits.node.size() && is_bits(&bits.bits)
        };
        let pes_fit = |pes: &Pes| {
            let lengths = [pes.a.len(), pes.b.len(), pes.results.len()];
            pes.index < length
                && pes.first as u64 <= 16 * length
                && lengths == [pes.busy; 3]
                && is_bits(&pes.sums)
        };
        fits(self.node)
            && (1..=1 << 32).contains(&self.cycle)
            && self.clock.is_none_or(|clock| clock < 1 << 62)
            && self.context.is_none_or(|context| context < 1 << 62)
            && self.waits_for.is_none_or(|producer| fits(producer.node))
            && self
                .paths
                .iter()
                .all(|paths| is_bits(&paths.branches) && paths.metrics.len() <= 128)
            && self.decided.iter().all(bits_fit)
            && self.partial_sums.iter().all(bits_fit)
            && self.pes.as_ref().is_none_or(pes_fit)
    }
}

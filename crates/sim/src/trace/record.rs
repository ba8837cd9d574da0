//! The records of a trace, and the listener that makes them from the machine's events.

use hw_model::{Access, Event, Instruction, Listener, Op, Phase, Values};
use polar_core::Node;
use serde::{Deserialize, Serialize};

use crate::output::bit_string;
use crate::{Design, Result};

/// What a trace is of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub(crate) name: String,
    pub(crate) length: u64,
    pub(crate) pes: u64,
    pub(crate) banks: u16,
    /// The width of an internal LLR, if it is fixed point.
    pub(crate) llr_bits: Option<u8>,
    pub(crate) clock_mhz: Option<f64>,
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
            banks: design.architecture().memory.banks,
            llr_bits: design.fixed_point().map(|fixed| fixed.internal_bits()),
            clock_mhz: design.config.clock_mhz,
            mask: bit_string(&design.frozen()?),
            frame_cycles: design.tally()?.total(),
            config: serde_json::to_value(&design.config)?,
        })
    }
}

/// An LLR. A whole one is written without a point.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) struct Value(pub(crate) f64);

impl Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if f64::from(self.0 as i32) == self.0 {
            serializer.serialize_i32(self.0 as i32)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 == 0.0 || (1e-4..1e15).contains(&self.0.abs()) {
            write!(f, "{}", self.0 + 0.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

fn values(values: Values) -> Vec<Value> {
    values.to_vec().into_iter().map(Value).collect()
}

/// All that happens in one cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    pub(crate) frame: u64,
    pub(crate) cycle: u64,
    pub(crate) op: Op,
    pub(crate) node: Node,
    pub(crate) chunk: u64,
    pub(crate) phase: Phase,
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
}

/// An instruction, and the cycle in which it last worked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Producer {
    pub(crate) op: Op,
    pub(crate) node: Node,
    pub(crate) cycle: u64,
}

/// PE j computes α at `index` + j, from element j of each list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pes {
    pub(crate) index: u64,
    pub(crate) busy: usize,
    pub(crate) a: Vec<Value>,
    pub(crate) b: Vec<Value>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) sums: String,
    pub(crate) results: Vec<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) candidates: Option<[Vec<Value>; 2]>,
    pub(crate) bypassed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bits {
    pub(crate) op: Op,
    pub(crate) node: Node,
    pub(crate) bits: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) llrs: Vec<Value>,
}

/// `u3`, or `u4..7`.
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

    /// The owner in a word: the operation, `stall`, or a controller's overhead in brackets.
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
        fits(self.node)
            && (1..=1 << 32).contains(&self.cycle)
            && self.waits_for.is_none_or(|producer| fits(producer.node))
            && self.decided.iter().chain(&self.partial_sums).all(|bits| {
                fits(bits.node) && bits.bits.len() as u64 == bits.node.size() && is_bits(&bits.bits)
            })
            && self.pes.as_ref().is_none_or(|pes| {
                pes.index < length
                    && [&pes.a, &pes.b, &pes.results]
                        .iter()
                        .all(|list| list.len() == pes.busy)
                    && is_bits(&pes.sums)
            })
    }
}

/// Gathers the events of one tick.
pub(crate) struct Recorder {
    frame: u64,
    open: Option<Cycle>,
    /// The newest instruction that has worked, and the one before it.
    producers: [Option<Producer>; 2],
}

impl Recorder {
    pub(crate) fn new(frame: u64) -> Self {
        Self {
            frame,
            open: None,
            producers: [None; 2],
        }
    }

    pub(crate) fn take(&mut self) -> Option<Cycle> {
        self.open.take()
    }
}

impl Listener for Recorder {
    fn event(&mut self, event: Event<'_>) {
        if let Event::Cycle { cycle, activity } = event {
            let (Instruction { op, node, .. }, phase) = (activity.instruction, activity.phase);
            let other = self
                .producers
                .into_iter()
                .flatten()
                .find(|producer| (producer.op, producer.node) != (op, node));
            if phase == Phase::Work {
                self.producers = [Some(Producer { op, node, cycle }), other];
            }
            let waits_for =
                other.filter(|_| matches!(phase, Phase::WaitLlrs(_) | Phase::WaitBits(_)));
            let (accesses, decided, partial_sums) = Default::default();
            let (frame, chunk) = (self.frame, activity.chunk);
            self.open = Some(Cycle {
                frame,
                cycle,
                op,
                node,
                chunk,
                phase,
                waits_for,
                pes: None,
                accesses,
                decided,
                partial_sums,
            });
        }
        let Some(open) = &mut self.open else { return };
        let bits = |Instruction { op, node, .. }, bits: &[u8], llrs| Bits {
            op,
            node,
            bits: bit_string(bits),
            llrs,
        };
        match event {
            Event::Access(access) => open.accesses.push(access),
            Event::Compute {
                index,
                operands,
                sums,
                results,
                candidates,
                bypassed,
                ..
            } => {
                let ([a, b], results, candidates) = (
                    operands.map(values),
                    values(results),
                    candidates.map(|both| both.map(values)),
                );
                open.pes = Some(Pes {
                    index,
                    busy: results.len(),
                    a,
                    b,
                    sums: bit_string(sums),
                    results,
                    candidates,
                    bypassed,
                });
            }
            Event::Decided {
                instruction,
                llrs,
                bits: decided,
                ..
            } => open.decided.push(bits(instruction, decided, values(llrs))),
            Event::PartialSums {
                instruction,
                bits: sums,
                ..
            } => open.partial_sums.push(bits(instruction, sums, Vec::new())),
            _ => {}
        }
    }
}

//! What each instruction costs, before any hazard.

use std::ops::Range;

use polar_core::{BlockLength, Invalid};

use crate::layout::{Layout, pairs};
use crate::{AfterLastBit, Architecture, ByStage, Decision, Instruction, Op, Ports};

/// An architecture, checked and laid out for one block length.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub(crate) architecture: Architecture,
    pub(crate) layout: Layout,
}

/// The cycles that one instruction owns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) before: u64,
    /// 0 for an instruction that rides in another's cycle.
    pub(crate) chunks: u64,
    pub(crate) chunk_cycles: u64,
    pub(crate) after: u64,
    /// The pairs of LLRs, or partial sums, in a chunk.
    pub(crate) width: u64,
    /// Cycles in a node unit.
    pub(crate) latency: u64,
    /// Whether it rides in the next work cycle instead of the last.
    pub(crate) deferred: bool,
}

impl Plan {
    /// The part of `items` that a chunk takes.
    pub(crate) fn slice(&self, chunk: u64, items: u64) -> Range<u64> {
        chunk * self.width..items.min((chunk + 1) * self.width)
    }
}

impl Rules {
    pub(crate) fn new(architecture: &Architecture, length: BlockLength) -> Result<Self, Invalid> {
        architecture.validate(length)?;
        Ok(Self {
            architecture: architecture.clone(),
            layout: Layout::new(architecture, length),
        })
    }

    pub(crate) fn plan(&self, instruction: Instruction) -> Plan {
        let Instruction {
            op,
            node,
            merged,
            last,
        } = instruction;
        let controller = &self.architecture.controller;
        let or = |table: &Option<ByStage>, default| {
            table.as_ref().map_or(default, |table| table.at(node.stage))
        };
        let mut plan = Plan {
            width: node.size(),
            ..Plan::default()
        };
        let mut items = node.size();
        let (cost, charged) = match op {
            Op::Select | Op::Skip => return plan,
            Op::F | Op::Fg => (&controller.f, true),
            Op::G | Op::G0 => (&controller.g, true),
            Op::Decide(_) => (
                &controller.decide,
                !last || controller.after_last_bit != AfterLastBit::Nothing,
            ),
            Op::Store => (
                &controller.store,
                !last || controller.after_last_bit == AfterLastBit::Everything,
            ),
            Op::Combine => (
                &controller.combine,
                !last || controller.after_last_bit == AfterLastBit::Everything,
            ),
        };
        if charged {
            plan.before = cost.before_cycles.at(node.stage);
            plan.after = cost.after_cycles.at(node.stage);
            plan.chunk_cycles = or(
                &cost.chunk_cycles,
                u64::from(!matches!(op, Op::Store | Op::Combine)),
            );
        }
        if let Op::Decide(kind) = op {
            let unit = self.architecture.node_units.get(kind);
            plan.latency = unit.map_or(0, |unit| unit.latency_cycles.at(node.stage));
            if merged {
                plan.deferred = !last
                    && (controller.decision == Decision::WithNextG
                        || controller.decision == Decision::WithSiblingG && !node.is_right());
                if plan.deferred || controller.decision == Decision::Free {
                    plan.chunk_cycles = 0;
                }
            } else {
                items = pairs(node.stage);
                plan.width = unit
                    .and_then(|unit| unit.width_llrs)
                    .map_or(self.layout.pes, |llrs| llrs / 2);
                plan.chunk_cycles = unit.map_or(1, |unit| or(&unit.chunk_cycles, 1));
            }
        } else if op.uses_pes() {
            plan.width = self.layout.pes;
        } else if let Some(width) = controller.partial_sum_width_bits {
            plan.width = width;
        }
        plan.chunks = if plan.chunk_cycles == 0 {
            0
        } else {
            items.div_ceil(plan.width)
        };
        plan
    }

    /// Cycles from a write to the first cycle that may read the word.
    pub(crate) fn write_to_read(&self) -> u64 {
        let memory = &self.architecture.memory;
        u64::from(memory.write_latency_cycles) + if memory.bypass { 1 } else { 2 }
    }

    /// Whether no instruction can delay another, so that the latency is a plain sum of costs.
    pub(crate) fn is_additive(&self) -> bool {
        let Architecture {
            pe,
            memory,
            node_units,
            ..
        } = &self.architecture;
        pe.pipeline_cycles == 0
            && memory.read_latency_cycles == 0
            && self.write_to_read() == 1
            && memory.ports == Ports::Dual
            && memory
                .word_llrs
                .is_none_or(|llrs| llrs == 2 * self.layout.pes)
            && node_units
                .each()
                .all(|(_, unit)| unit.latency_cycles.is_zero())
    }
}

//! What each instruction costs, before any hazard.

use std::ops::Range;
use std::sync::Arc;

use polar_core::{BlockLength, Invalid, NodeKind};

use super::layout::{Layout, pairs};
use crate::{
    AfterLastBit, Architecture, ByStage, Cost, Decision, Fills, InFlight, Instruction, List, Op,
};

/// An architecture, checked and laid out for one block length.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub(crate) architecture: Architecture,
    pub(crate) layout: Layout,
    /// How many PEs older frames take in each cycle, from cycle 1 on.
    pub(crate) pes_taken: Arc<[u64]>,
}

/// The cycles that one instruction owns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) before: u64,
    /// The number of chunks. It is 0 for an instruction that happens in another instruction's cycle.
    pub(crate) chunks: u64,
    pub(crate) chunk_cycles: u64,
    pub(crate) after: u64,
    /// The number of pairs of LLRs, or of partial sums, in a chunk.
    pub(crate) width: u64,
    /// The cycles from a node unit's last LLR to its bits.
    pub(crate) latency: u64,
    /// Whether a decision happens in the next cycle of work, instead of in the cycle that made its LLRs.
    pub(crate) deferred: bool,
}

impl Plan {
    /// A plan that has only the controller's `before_cycles` and `after_cycles`, and no chunk.
    fn overhead(cost: &Cost, stage: u8) -> Self {
        Self {
            before: cost.before_cycles.at(stage),
            after: cost.after_cycles.at(stage),
            ..Self::default()
        }
    }

    /// The same plan, taking `items` in chunks of `width`. If a chunk takes no cycle, the plan has no chunks.
    fn in_chunks(self, items: u64, width: u64, chunk_cycles: u64) -> Self {
        let chunks = if chunk_cycles == 0 {
            0
        } else {
            items.div_ceil(width)
        };
        Self {
            chunks,
            chunk_cycles,
            width,
            ..self
        }
    }

    /// The part of `items` that a chunk takes.
    pub(crate) fn slice(&self, chunk: u64, items: u64) -> Range<u64> {
        chunk * self.width..items.min((chunk + 1) * self.width)
    }
}

fn cycles_or(table: &Option<ByStage>, stage: u8, default: u64) -> u64 {
    table.as_ref().map_or(default, |table| table.at(stage))
}

impl Rules {
    pub(crate) fn new(architecture: &Architecture, length: BlockLength) -> Result<Self, Invalid> {
        architecture.validate(length)?;
        Ok(Self {
            architecture: architecture.clone(),
            layout: Layout::new(architecture, length),
            pes_taken: Arc::default(),
        })
    }

    pub(crate) fn plan(&self, instruction: Instruction) -> Plan {
        let controller = &self.architecture.controller;

        match instruction.op {
            Op::Select | Op::Stop => Plan::default(),
            // These hold the sequencer still, for as long as the data says.
            Op::Copy | Op::Crc | Op::Restart => Plan::default(),
            _ if self.is_put_off(instruction) => Plan::default(),
            Op::F | Op::Fg | Op::G | Op::G0 => self.on_pes(instruction),
            Op::Decide(kind) => self.decision(kind, instruction),
            Op::Skip => self.partial_sums(&controller.skip, None, instruction),
            _ if self.runs_beside(instruction) => Plan::default(),
            Op::Store | Op::Combine => self.of_sums_unit(instruction),
            Op::Sort => self.of_list(|list| &list.sort_cycles),
            Op::Resort => self.of_list(|list| &list.resort_cycles),
            Op::Update => self.of_list(|list| &list.update_cycles),
            Op::Choose => self.of_list(|list| &list.choose_cycles),
        }
    }

    /// Whether the partial-sum unit runs the instruction by itself, in cycles that the controller
    /// does not wait for.
    #[inline]
    pub(super) fn runs_beside(&self, instruction: Instruction) -> bool {
        self.architecture.partial_sums.overlapped
            && matches!(instruction.op, Op::Store | Op::Combine)
    }

    #[inline]
    pub(super) fn writes_sums_memory(&self, instruction: Instruction) -> bool {
        matches!(instruction.op, Op::Store | Op::Combine)
            && !self.architecture.partial_sums.is_default()
    }

    pub(super) fn of_sums_unit(&self, instruction: Instruction) -> Plan {
        let controller = &self.architecture.controller;
        let cost = if instruction.op == Op::Store {
            &controller.store
        } else {
            &controller.combine
        };
        self.partial_sums(cost, controller.partial_sum_width_bits, instruction)
    }

    fn of_list(&self, cost: fn(&List) -> &ByStage) -> Plan {
        let list = self.architecture.list.as_ref();
        Plan::default().in_chunks(1, 1, list.map_or(0, |list| list.cycles(cost(list))))
    }

    /// Whether the instruction makes LLRs that are not stored, and so runs only within the
    /// operations that need them.
    #[inline]
    pub(crate) fn is_put_off(&self, instruction: Instruction) -> bool {
        !self.layout.is_stored(instruction.node.stage)
            && instruction.op.uses_pes()
            && !instruction.feeds_decision
    }

    pub(super) fn on_pes(&self, Instruction { op, node, .. }: Instruction) -> Plan {
        let controller = &self.architecture.controller;
        let is_f = matches!(op, Op::F | Op::Fg);
        let cost = if is_f { &controller.f } else { &controller.g };
        let chunk_cycles = cycles_or(&cost.chunk_cycles, node.stage, 1);
        Plan::overhead(cost, node.stage).in_chunks(node.size(), self.layout.pes, chunk_cycles)
    }

    /// The plan of a `store`, `combine` or `skip`. Without a `width`, the node is one chunk.
    fn partial_sums(
        &self,
        cost: &Cost,
        width: Option<u64>,
        Instruction { node, last, .. }: Instruction,
    ) -> Plan {
        let controller = &self.architecture.controller;
        if last && controller.after_last_bit != AfterLastBit::Everything {
            return Plan::default();
        }
        let width = width.unwrap_or(node.size());
        let chunk_cycles = cycles_or(&cost.chunk_cycles, node.stage, 0);
        Plan::overhead(cost, node.stage).in_chunks(node.size(), width, chunk_cycles)
    }

    fn decision(&self, kind: NodeKind, instruction: Instruction) -> Plan {
        let Instruction {
            node, merged, last, ..
        } = instruction;
        let controller = &self.architecture.controller;
        let unit = self.architecture.node_units.get(kind);

        // Only the controller's costs can be waived. A scan and a unit's latency are the data path's.
        let is_charged = !last || controller.after_last_bit != AfterLastBit::Nothing;
        let mut plan = Plan::default();
        if is_charged {
            plan = Plan::overhead(&controller.decide, node.stage);
        }
        plan.latency = self.architecture.node_units.latency(kind, node.stage);

        if !merged {
            let width_llrs = unit.and_then(|unit| unit.width_llrs);
            let width = width_llrs.map_or(self.layout.pes, |llrs| llrs / 2);
            let chunk_cycles = unit.map_or(1, |unit| cycles_or(&unit.chunk_cycles, node.stage, 1));
            return plan.in_chunks(pairs(node.stage), width, chunk_cycles);
        }

        plan.deferred = match controller.decision {
            Decision::Free | Decision::OwnCycle => false,
            Decision::WithNextG => !last,
            Decision::WithSiblingG => !last && !node.is_right(),
        };
        let has_own_cycle = is_charged && controller.decision != Decision::Free && !plan.deferred;
        if has_own_cycle {
            plan = plan.in_chunks(
                1,
                1,
                cycles_or(&controller.decide.chunk_cycles, node.stage, 1),
            );
        }
        plan
    }

    #[inline]
    pub(super) fn fills(&self) -> Option<Fills> {
        match self.architecture.in_flight {
            Some(InFlight::Interleaved { fills, .. }) => Some(fills),
            Some(InFlight::Unrolled { .. }) | None => None,
        }
    }

    #[inline]
    pub(crate) fn free_pes(&self, cycle: i64) -> u64 {
        let taken = usize::try_from(cycle - 1)
            .ok()
            .and_then(|index| self.pes_taken.get(index));
        self.layout.pes - taken.unwrap_or(&0)
    }

    /// Cycles from a write to the first cycle that may read the word.
    pub(crate) fn write_to_read(&self) -> u64 {
        let memory = &self.architecture.memory;
        let without_bypass = u64::from(!memory.bypass);
        u64::from(memory.write_latency_cycles) + 1 + without_bypass
    }
}

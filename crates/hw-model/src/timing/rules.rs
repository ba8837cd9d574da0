//! What each instruction costs, before any hazard.

use std::ops::Range;
use std::sync::Arc;

use polar_core::{BlockLength, Invalid, NodeKind};

use super::layout::{Layout, pairs};
use crate::{
    Activity, AfterLastBit, Architecture, ByStage, Charged, Decision, Fills, InFlight, Instruction,
    List, Op, Phase,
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
    /// The index of the rule that has set the instruction's costs.
    pub(crate) rule: Option<u8>,
}

impl Plan {
    /// What `instruction` does in a cycle of this plan.
    #[inline]
    pub(super) fn activity(&self, instruction: Instruction, chunk: u64, phase: Phase) -> Activity {
        Activity {
            rule: self.rule,
            ..Activity::new(instruction, chunk, phase)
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

fn at_stage(table: &Option<ByStage>, stage: u8) -> Option<u64> {
    table.as_ref().map(|table| table.at(stage))
}

/// What the controller charges for one instruction.
struct Charge {
    /// A plan that has `before_cycles` and `after_cycles`, and no chunk.
    overhead: Plan,
    /// The cycles of a chunk, if the operation's field gives any.
    chunk_by_field: Option<u64>,
    /// The same, if a rule gives any.
    chunk_by_rule: Option<u64>,
}

impl Charge {
    fn chunk_cycles_or(&self, default: u64) -> u64 {
        self.chunk_by_rule
            .or(self.chunk_by_field)
            .unwrap_or(default)
    }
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

    /// The index of the first rule that matches `instruction`, which comes after `previous`.
    #[inline]
    pub(super) fn rule_for(
        &self,
        instruction: Instruction,
        previous: Option<Charged>,
    ) -> Option<u8> {
        let mut rules = self.architecture.controller.rules.iter();
        let index =
            rules.position(|rule| rule.matches(instruction, previous, self.layout.channel_stage));
        index.map(|index| index as u8)
    }

    #[inline]
    pub(super) fn has_cost_rules(&self) -> bool {
        !self.architecture.controller.rules.is_empty()
    }

    /// Whether `after_last_bit` takes away what the controller's fields charge for an instruction.
    fn is_waived(&self, op: Charged, instruction: Instruction) -> bool {
        let after_last_bit = self.architecture.controller.after_last_bit;
        instruction.last
            && match op {
                Charged::F | Charged::G => false,
                Charged::Decide => after_last_bit == AfterLastBit::Nothing,
                Charged::Store | Charged::Combine | Charged::Skip => {
                    after_last_bit != AfterLastBit::Everything
                }
            }
    }

    /// The costs of an instruction: those of its `rule`, and for the rest those of its field.
    fn charge(&self, instruction: Instruction, rule: Option<u8>) -> Charge {
        let controller = &self.architecture.controller;
        let stage = instruction.node.stage;
        let mut charge = Charge {
            overhead: Plan {
                rule,
                ..Plan::default()
            },
            chunk_by_field: None,
            chunk_by_rule: None,
        };
        if let Some(op) = Charged::of(instruction.op)
            && !self.is_waived(op, instruction)
        {
            let cost = controller.cost_of(op);
            charge.overhead.before = cost.before_cycles.at(stage);
            charge.overhead.after = cost.after_cycles.at(stage);
            charge.chunk_by_field = at_stage(&cost.chunk_cycles, stage);
        }
        if let Some(index) = rule {
            let rule = &controller.rules[usize::from(index)];
            let Plan { before, after, .. } = &mut charge.overhead;
            *before = at_stage(&rule.before_cycles, stage).unwrap_or(*before);
            *after = at_stage(&rule.after_cycles, stage).unwrap_or(*after);
            charge.chunk_by_rule = at_stage(&rule.chunk_cycles, stage);
        }
        charge
    }

    /// The plan of an instruction, which the rule with the index `rule` has matched.
    pub(super) fn plan(&self, instruction: Instruction, rule: Option<u8>) -> Plan {
        match instruction.op {
            Op::Select | Op::Stop => Plan::default(),
            // These hold the sequencer still, for as long as the data says.
            Op::Copy | Op::Crc | Op::Restart => Plan::default(),
            _ if self.is_put_off(instruction) => Plan::default(),
            Op::F | Op::Fg | Op::G | Op::G0 => self.on_pes(instruction, rule),
            Op::Decide(kind) => self.decision(kind, instruction, rule),
            _ if self.runs_beside(instruction) => Plan {
                rule,
                ..Plan::default()
            },
            Op::Skip | Op::Store | Op::Combine => self.partial_sums(instruction, rule),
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

    pub(super) fn on_pes(&self, instruction: Instruction, rule: Option<u8>) -> Plan {
        let charge = self.charge(instruction, rule);
        let llrs = instruction.node.size();
        charge
            .overhead
            .in_chunks(llrs, self.layout.pes, charge.chunk_cycles_or(1))
    }

    /// The plan of a `store`, `combine` or `skip`. A skipped node is one chunk.
    pub(super) fn partial_sums(&self, instruction: Instruction, rule: Option<u8>) -> Plan {
        let bits = instruction.node.size();
        let width = match self.architecture.controller.partial_sum_width_bits {
            Some(width) if instruction.op != Op::Skip => width,
            Some(_) | None => bits,
        };
        let charge = self.charge(instruction, rule);
        charge
            .overhead
            .in_chunks(bits, width, charge.chunk_cycles_or(0))
    }

    fn decision(&self, kind: NodeKind, instruction: Instruction, rule: Option<u8>) -> Plan {
        let Instruction {
            node, merged, last, ..
        } = instruction;
        let controller = &self.architecture.controller;
        let unit = self.architecture.node_units.get(kind);

        // Only the controller's costs can be waived. A scan and a unit's latency are the data path's.
        let charge = self.charge(instruction, rule);
        let mut plan = charge.overhead;
        plan.latency = self.architecture.node_units.latency(kind, node.stage);

        if !merged {
            let width_llrs = unit.and_then(|unit| unit.width_llrs);
            let width = width_llrs.map_or(self.layout.pes, |llrs| llrs / 2);
            let of_unit = unit.and_then(|unit| at_stage(&unit.chunk_cycles, node.stage));
            let chunk_cycles = charge.chunk_by_rule.or(of_unit).unwrap_or(1).max(1);
            return plan.in_chunks(pairs(node.stage), width, chunk_cycles);
        }

        plan.deferred = match controller.decision {
            Decision::Free | Decision::OwnCycle => false,
            Decision::WithNextG => !last,
            Decision::WithSiblingG => !last && !node.is_right(),
        };
        if plan.deferred {
            return plan;
        }
        let has_own_cycle =
            controller.decision != Decision::Free && !self.is_waived(Charged::Decide, instruction);
        let own_cycles = if has_own_cycle {
            charge.chunk_cycles_or(1)
        } else {
            charge.chunk_by_rule.unwrap_or(0)
        };
        plan.in_chunks(1, 1, own_cycles)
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

    /// Cycles from the issue of a chunk to the arrival of its operands, which are LLRs of `stage`.
    #[inline]
    pub(crate) fn read_latency(&self, stage: u8) -> u64 {
        if self.layout.is_in_flip_flops(stage) {
            0
        } else {
            self.architecture.memory.read_latency_cycles.into()
        }
    }

    /// Cycles from a write to the first cycle that may read the word.
    pub(crate) fn write_to_read(&self) -> u64 {
        let memory = &self.architecture.memory;
        let without_bypass = u64::from(!memory.bypass);
        u64::from(memory.write_latency_cycles) + 1 + without_bypass
    }
}

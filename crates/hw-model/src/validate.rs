//! Limits on an architecture, and fields that contradict each other or do nothing.

use polar_core::{BlockLength, Invalid, NodeKind, NodeRule};

use crate::{Architecture, ByStage, Cost, Decision, NodeUnit, Unload};

/// With these limits no count of cycles or bits passes 2^64, even at N = 2^40.
const MAX_CYCLES: u64 = 10_000;
const MAX_LATENCY: u64 = 256;
pub(crate) const MAX_BANKS: u64 = 1024;
/// In a chunk.
const MAX_WORDS: u64 = 1024;
const MAX_WIDTH: u64 = 1 << BlockLength::MAX_LOG2;

fn within(field: &str, value: Option<u64>, low: u64, high: u64) -> Result<(), Invalid> {
    let value = value.unwrap_or(low);
    Invalid::unless(
        (low..=high).contains(&value),
        field,
        format!("{value} is out of range; use {low} to {high}"),
    )
}

fn table(field: &str, table: Option<&ByStage>, low: u64) -> Result<(), Invalid> {
    let Some(table) = table else { return Ok(()) };
    within(field, Some(table.at(0)), low, MAX_CYCLES)?;
    table
        .entries()
        .iter()
        .try_for_each(|&cycles| within(field, Some(cycles.into()), low, MAX_CYCLES))
}

fn cost(name: &str, cost: &Cost, least_per_chunk: u64) -> Result<(), Invalid> {
    table(
        &format!("controller.{name}.before_cycles"),
        Some(&cost.before_cycles),
        0,
    )?;
    table(
        &format!("controller.{name}.chunk_cycles"),
        cost.chunk_cycles.as_ref(),
        least_per_chunk,
    )?;
    table(
        &format!("controller.{name}.after_cycles"),
        Some(&cost.after_cycles),
        0,
    )
}

impl Architecture {
    /// Refuses values out of range and fields that contradict each other.
    pub fn validate(&self, length: BlockLength) -> Result<(), Invalid> {
        let Self {
            pe,
            memory,
            controller,
            frame,
            ..
        } = self;
        let policy = self.scheduler.policy()?;
        within("pe.count", pe.count, 1, MAX_WIDTH)?;
        within(
            "pe.pipeline_cycles",
            Some(pe.pipeline_cycles.into()),
            0,
            MAX_LATENCY,
        )?;

        let row = 2 * self.pes(length);
        within("memory.banks", Some(memory.banks.into()), 1, MAX_BANKS)?;
        within(
            "memory.word_llrs",
            memory.word_llrs,
            row.div_ceil(MAX_WORDS),
            row,
        )?;
        within(
            "memory.read_latency_cycles",
            Some(memory.read_latency_cycles.into()),
            0,
            MAX_LATENCY,
        )?;
        within(
            "memory.write_latency_cycles",
            Some(memory.write_latency_cycles.into()),
            0,
            MAX_LATENCY,
        )?;

        for (kind, unit) in self.node_units.each() {
            let field = |name| format!("node_units.{}.{name}", kind.name());
            within(
                &field("width_llrs"),
                unit.width_llrs,
                2,
                MAX_WORDS * memory.word_llrs.unwrap_or(row),
            )?;
            let even = unit.width_llrs.is_none_or(|width| width % 2 == 0);
            Invalid::unless(
                even,
                &field("width_llrs"),
                "LLRs are stored in pairs; use an even width",
            )?;
            table(&field("chunk_cycles"), unit.chunk_cycles.as_ref(), 1)?;
            table(&field("latency_cycles"), Some(&unit.latency_cycles), 0)?;
        }

        cost("f", &controller.f, 1)?;
        cost("g", &controller.g, 1)?;
        cost("decide", &controller.decide, 0)?;
        cost("store", &controller.store, 0)?;
        cost("combine", &controller.combine, 0)?;
        within(
            "controller.partial_sum_width_bits",
            controller.partial_sum_width_bits,
            1,
            MAX_WIDTH,
        )?;
        if matches!(
            controller.decision,
            Decision::WithNextG | Decision::WithSiblingG
        ) {
            let field = "controller.decision";
            Invalid::unless(
                !policy.precompute,
                field,
                "precomputation has no g cycle to share; use Free or OwnCycle",
            )?;
            let nothing_between = controller.store.is_free()
                && (controller.decision == Decision::WithSiblingG || controller.combine.is_free());
            let message = "a decision cannot share a cycle with a g that waits for its partial sums; \
                           use OwnCycle, or make store and combine free";
            Invalid::unless(nothing_between, field, message)?;
        }

        within("frame.load_width_llrs", frame.load_width_llrs, 1, MAX_WIDTH)?;
        within(
            "frame.unload_width_bits",
            frame.unload_width_bits,
            1,
            MAX_WIDTH,
        )
    }

    /// Refuses a field that is set but cannot change anything. It is apart from [`Self::validate`]
    /// because a sweep or comparison may switch on the part that uses the field.
    pub fn refuse_idle_fields(&self) -> Result<(), Invalid> {
        let idle = |is_idle: bool, field: &str, needs: &str| {
            Invalid::unless(
                !is_idle,
                field,
                format!("this has no effect without {needs}; add that, or remove this"),
            )
        };
        let Self {
            controller, frame, ..
        } = self;
        let pruning = self.scheduler.policy()?.pruning;
        for (kind, unit) in self
            .node_units
            .each()
            .filter(|(_, unit)| **unit != NodeUnit::default())
        {
            let field = format!("node_units.{}", kind.name());
            let mut merged: Vec<bool> = (pruning.rules.iter().filter(|rule| rule.kind == kind))
                .map(NodeRule::is_merged)
                .collect();
            merged.extend(
                (kind == NodeKind::Leaf).then_some(pruning.leaf_stage == 0 || pruning.merge_leaf),
            );
            idle(
                merged.is_empty(),
                &field,
                &format!("a scheduler that has {kind:?} nodes"),
            )?;
            let reads = unit.width_llrs.is_some() || unit.chunk_cycles.is_some();
            idle(
                reads && !merged.contains(&false),
                &field,
                "nodes of this kind that are not merged",
            )?;
        }
        idle(
            controller.decide.chunk_cycles.is_some() && controller.decision == Decision::Free,
            "controller.decide.chunk_cycles",
            "`decision: OwnCycle`",
        )?;
        let sums_cost =
            controller.store.has_chunk_cycles() || controller.combine.has_chunk_cycles();
        idle(
            controller.partial_sum_width_bits.is_some() && !sums_cost,
            "controller.partial_sum_width_bits",
            "`combine: (chunk_cycles: 1)`",
        )?;
        idle(
            frame.double_buffered && frame.load_width_llrs.is_none(),
            "frame.double_buffered",
            "load_width_llrs",
        )?;
        idle(
            frame.unload == Unload::All && frame.unload_width_bits.is_none(),
            "frame.unload",
            "unload_width_bits",
        )
    }
}

//! Limits on the PEs, memories, units and controller, and fields that contradict each other or do nothing.

use polar_core::{BlockLength, Invalid, NodeKind};

use super::cost_rules::validate_rules;
use super::ranges::{MAX_BANKS, MAX_WIDTH, MAX_WORDS, idle, latency, table, within};
use crate::{
    Architecture, Charged, Controller, Cost, Decision, Frame, Memory, NodeUnit, PartialSums,
    PeArray, Policy, Ports, Recompute, Unload,
};

/// The most stages in a row that may be recomputed. Each further stage doubles the chunks that one
/// chunk needs.
const MAX_UNSTORED_STAGES: u32 = 12;

/// Checks the cost at `controller.name`. A chunk must take at least `least_per_chunk` cycles.
fn cost(name: &str, cost: &Cost, least_per_chunk: u64) -> Result<(), Invalid> {
    let Cost {
        before_cycles,
        chunk_cycles,
        after_cycles,
    } = cost;
    let field = |part| format!("controller.{name}.{part}");
    table(&field("before_cycles"), before_cycles, 0)?;
    if let Some(chunk_cycles) = chunk_cycles {
        table(&field("chunk_cycles"), chunk_cycles, least_per_chunk)?;
    }
    table(&field("after_cycles"), after_cycles, 0)
}

impl Architecture {
    /// Refuses values out of range and fields that contradict each other.
    pub fn validate(&self, length: BlockLength) -> Result<(), Invalid> {
        let policy = self.scheduler.policy()?;
        let PeArray {
            count,
            pipeline_cycles,
        } = self.pe;
        within("pe.count", count, 1..=MAX_WIDTH)?;
        latency("pe.pipeline_cycles", pipeline_cycles)?;
        let row_llrs = 2 * self.pes(length);
        self.validate_memory(row_llrs)?;
        self.validate_recompute(length, &policy)?;
        self.validate_on_demand(length, &policy)?;
        self.validate_node_units(self.memory.word_llrs.unwrap_or(row_llrs))?;
        self.validate_controller(&policy)?;
        self.validate_partial_sums(length, &policy)?;
        self.validate_paths(length)?;
        self.validate_flight(length)?;
        self.validate_frame()
    }

    fn validate_frame(&self) -> Result<(), Invalid> {
        let Frame {
            load_width_llrs,
            unload_width_bits,
            // These may have any value.
            start_cycles: _,
            setup_cycles: _,
            finish_cycles: _,
            unload: _,
            double_buffered: _,
        } = self.frame;
        within("frame.load_width_llrs", load_width_llrs, 1..=MAX_WIDTH)?;
        within("frame.unload_width_bits", unload_width_bits, 1..=MAX_WIDTH)
    }

    fn validate_memory(&self, row_llrs: u64) -> Result<(), Invalid> {
        let Memory {
            banks,
            word_llrs,
            read_latency_cycles,
            write_latency_cycles,
            flip_flops_below,
            // These are checked against the code's stages.
            recompute: _,
            on_demand: _,
            // These may have any value.
            ports: _,
            bypass: _,
        } = self.memory;
        within("memory.banks", u64::from(banks), 1..=MAX_BANKS)?;
        let narrowest = row_llrs.div_ceil(MAX_WORDS);
        within("memory.word_llrs", word_llrs, narrowest..=row_llrs)?;
        let stages = 1..=BlockLength::MAX_LOG2.into();
        within(
            "memory.flip_flops_below",
            flip_flops_below.map(u64::from),
            stages,
        )?;
        latency("memory.read_latency_cycles", read_latency_cycles)?;
        latency("memory.write_latency_cycles", write_latency_cycles)
    }

    fn validate_recompute(&self, length: BlockLength, policy: &Policy) -> Result<(), Invalid> {
        let field = "memory.recompute";
        let stages = u64::from(length.log2());
        match &self.memory.recompute {
            None => return Ok(()),
            Some(Recompute::Stages(named)) => {
                Invalid::unless(!named.is_empty(), field, "name a stage, or remove this")?;
                for &stage in named {
                    within(field, u64::from(stage), 0..=stages - 1)?;
                }
            }
            Some(Recompute::Top(count)) => within(field, u64::from(*count), 1..=stages)?,
            Some(Recompute::All) => {}
        }
        let message = "precomputation stores its candidates; remove this, or use another scheduler";
        Invalid::unless(!policy.precompute, field, message)?;

        let unstored = self.memory.unstored_stages(length);
        let message = format!(
            "up to {MAX_UNSTORED_STAGES} stages in a row are recomputed; store one between"
        );
        let is_shallow =
            (0..length.log2()).all(|stage| unstored.in_a_row_from(stage) <= MAX_UNSTORED_STAGES);
        Invalid::unless(is_shallow, field, message)?;
        let message = "recomputed stages are counted up to N = 2^24; lower the length";
        Invalid::unless(length.listed().is_ok(), "code.length", message)
    }

    fn validate_on_demand(&self, length: BlockLength, policy: &Policy) -> Result<(), Invalid> {
        if self.memory.on_demand.is_empty() {
            return Ok(());
        }
        let field = "memory.on_demand";
        let unstored = self.memory.unstored_stages(length);
        for &stage in &self.memory.on_demand {
            within(field, u64::from(stage), 0..=u64::from(length.log2()) - 1)?;
            let message =
                format!("stage {stage} is not stored; remove it here, or from `recompute`");
            Invalid::unless(!unstored.contains(stage), field, message)?;
        }
        let message = "precomputation makes a right child before it is needed; remove this, or use another scheduler";
        Invalid::unless(!policy.precompute, field, message)?;
        let message = "stages on demand are counted up to N = 2^24; lower the length";
        Invalid::unless(length.listed().is_ok(), "code.length", message)
    }

    fn validate_partial_sums(&self, length: BlockLength, policy: &Policy) -> Result<(), Invalid> {
        if self.partial_sums.is_default() {
            return Ok(());
        }
        let PartialSums {
            read_latency_cycles,
            overlapped,
            ports: _,
        } = self.partial_sums;
        latency("partial_sums.read_latency_cycles", read_latency_cycles)?;
        let message = "precomputation uses partial sums in the cycle that makes them; remove this, or use another scheduler";
        Invalid::unless(!policy.precompute, "partial_sums", message)?;
        let message = "a decision cannot share a cycle with a g that waits for its partial sums; \
                       use `controller.decision: OwnCycle`, or remove this";
        Invalid::unless(
            !self.controller.decision.shares_g(),
            "partial_sums",
            message,
        )?;
        let message = "overlapped partial sums are counted up to N = 2^24; lower the length";
        Invalid::unless(
            !overlapped || length.listed().is_ok(),
            "code.length",
            message,
        )
    }

    fn validate_node_units(&self, word_llrs: u64) -> Result<(), Invalid> {
        for (kind, unit) in self.node_units.each() {
            let NodeUnit {
                width_llrs,
                chunk_cycles,
                latency_cycles,
            } = unit;
            let field = |name| format!("node_units.{}.{name}", kind.name());
            within(&field("width_llrs"), *width_llrs, 2..=MAX_WORDS * word_llrs)?;
            let is_even = width_llrs.is_none_or(|width| width % 2 == 0);
            Invalid::unless(
                is_even,
                &field("width_llrs"),
                "LLRs are stored in pairs; use an even width",
            )?;
            if let Some(chunk_cycles) = chunk_cycles {
                table(&field("chunk_cycles"), chunk_cycles, 1)?;
            }
            table(&field("latency_cycles"), latency_cycles, 0)?;
        }
        Ok(())
    }

    fn validate_controller(&self, policy: &Policy) -> Result<(), Invalid> {
        let Controller {
            f,
            g,
            decision,
            decide,
            store,
            combine,
            skip,
            partial_sum_width_bits,
            after_last_bit: _,
            rules,
        } = &self.controller;
        validate_rules(rules)?;
        cost("f", f, 1)?;
        cost("g", g, 1)?;
        cost("decide", decide, 0)?;
        cost("store", store, 0)?;
        cost("combine", combine, 0)?;
        cost("skip", skip, 0)?;
        within(
            "controller.partial_sum_width_bits",
            *partial_sum_width_bits,
            1..=MAX_WIDTH,
        )?;

        let is_free = |op| self.controller.is_free(op);
        let nothing_before_the_g = match decision {
            Decision::Free | Decision::OwnCycle => return Ok(()),
            Decision::WithSiblingG => is_free(Charged::Store),
            Decision::WithNextG => is_free(Charged::Store) && is_free(Charged::Combine),
        };
        let field = "controller.decision";
        let message = "precomputation has no g cycle to share; use Free or OwnCycle";
        Invalid::unless(!policy.precompute, field, message)?;
        let message = "a decision cannot share a cycle with a g that waits for its partial sums; \
                       use OwnCycle, or make store and combine free";
        Invalid::unless(nothing_before_the_g, field, message)?;
        let message = "a decision cannot share a cycle with a g if a skipped node may come between; \
                       use OwnCycle, or make skip free";
        Invalid::unless(is_free(Charged::Skip), field, message)
    }

    /// Refuses a field that is set but cannot change anything. This check is apart from
    /// [`Self::validate`] because a sweep or comparison may switch on the part that uses the field.
    pub fn refuse_idle_fields(&self) -> Result<(), Invalid> {
        let Self {
            controller, frame, ..
        } = self;
        self.refuse_idle_units()?;
        self.refuse_idle_paths()?;
        if controller.decide.chunk_cycles.is_some() && controller.decision == Decision::Free {
            return idle("controller.decide.chunk_cycles", "`decision: OwnCycle`");
        }
        let pruning = self.scheduler.policy()?.pruning;
        let skips = pruning.skip_rate0 || pruning.skip_leading_frozen;
        if !controller.skip.is_default() && !skips {
            return idle("controller.skip", "a scheduler that skips frozen nodes");
        }
        if !self.memory.on_demand.is_empty() && !skips {
            return idle(
                "memory.on_demand",
                "a scheduler that skips frozen nodes, as with `skip_rate0`",
            );
        }
        let sums_take_chunks = controller.has_chunk_cycles(Charged::Store)
            || controller.has_chunk_cycles(Charged::Combine);
        if controller.partial_sum_width_bits.is_some() && !sums_take_chunks {
            return idle(
                "controller.partial_sum_width_bits",
                "`combine: (chunk_cycles: 1)`",
            );
        }
        let sums = &self.partial_sums;
        if sums.overlapped
            && controller.is_free(Charged::Store)
            && controller.is_free(Charged::Combine)
        {
            return idle(
                "partial_sums.overlapped",
                "`controller.combine: (chunk_cycles: 1)`",
            );
        }
        if sums.ports == Some(Ports::Dual) && !sums.overlapped {
            return idle("partial_sums.ports", "`overlapped: true`");
        }
        if sums.ports.is_some() && !sums_take_chunks {
            return idle(
                "partial_sums.ports",
                "`controller.combine: (chunk_cycles: 1)`",
            );
        }
        if frame.double_buffered && frame.load_width_llrs.is_none() {
            return idle("frame.double_buffered", "load_width_llrs");
        }
        if frame.unload == Unload::All && frame.unload_width_bits.is_none() {
            return idle("frame.unload", "unload_width_bits");
        }
        Ok(())
    }

    fn refuse_idle_units(&self) -> Result<(), Invalid> {
        let Policy {
            pruning,
            precompute,
            ..
        } = self.scheduler.policy()?;
        for (kind, unit) in self.node_units.each() {
            if *unit == NodeUnit::default() {
                continue;
            }
            let field = format!("node_units.{}", kind.name());
            let mut rules = pruning
                .rules
                .iter()
                .filter(|rule| rule.kind == kind)
                .peekable();
            if kind != NodeKind::Leaf && rules.peek().is_none() {
                return idle(&field, &format!("a scheduler that has {kind:?} nodes"));
            }
            // Under precomputation, a right child may take a scan although it is merged.
            let has_scans = if kind == NodeKind::Leaf {
                pruning.leaf_stage > 0 && (precompute || !pruning.merge_leaf)
            } else {
                precompute || rules.any(|rule| !rule.is_merged())
            };
            let describes_scans = unit.width_llrs.is_some() || unit.chunk_cycles.is_some();
            if describes_scans && !has_scans {
                return idle(&field, "nodes of this kind that are not merged");
            }
        }
        Ok(())
    }
}

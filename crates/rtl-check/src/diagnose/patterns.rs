//! Finds a rule in how the RTL's cycles differ from the model's.

use hw_model::{Op, Tally};
use sim::Design;

use super::trial::Finding;
use crate::judge::{Class, Seen};
use crate::report::Share;

/// No more PEs than this are tried.
const MAX_PES: u64 = 4096;

const UNKNOWN_CONDITION: &str =
    "a condition in the map is X or Z; guard it with the state in which it is valid";

/// The cycles of the model and of the RTL for one frame, in which a rule is looked for.
pub(super) struct Patterns<'a> {
    pub(super) design: &'a Design,
    pub(super) tally: &'a Tally,
    pub(super) shares: &'a [Share],
    pub(super) seen: &'a [Seen],
}

/// The whole number k for which `amount` is k times `unit` in every row.
fn common_ratio(
    rows: &[&Share],
    amount: impl Fn(&Share) -> i64,
    unit: impl Fn(&Share) -> u64,
) -> Option<i64> {
    let first = rows.first()?;
    let ratio = amount(first).checked_div(unit(first) as i64)?;
    let holds = rows
        .iter()
        .all(|row| amount(row) == ratio * unit(row) as i64);
    holds.then_some(ratio)
}

impl Patterns<'_> {
    pub(super) fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        let leaf_stage = self.leaf_stage();
        if let Some(stage) = leaf_stage {
            let bits = 1 << stage;
            let scheduler = if stage == 1 {
                "TwoBit".into()
            } else {
                format!("Custom(leaf_bits: {bits})")
            };
            let what = format!(
                "the RTL has no f or g below stage {stage}, so it decides {bits} bits at once"
            );
            findings.push(Finding::with(what, &[("scheduler", scheduler)]));
        }
        for class in [Class::F, Class::G] {
            let is_compared = |share: &&Share| {
                share.op == class && (leaf_stage.is_none() || share.stage >= leaf_stage)
            };
            let rows: Vec<&Share> = self.shares.iter().filter(is_compared).collect();
            if rows.iter().any(|share| share.model != share.rtl) {
                findings.push(self.of_pes(class.name(), &rows));
            }
        }
        for share in self.shares.iter().filter(|share| share.model != share.rtl) {
            findings.push(match share.op {
                Class::Decide if leaf_stage.is_none() => self.of_decisions(share),
                Class::PartialSums => self.of_partial_sums(share),
                Class::Other if leaf_stage.is_none() => self.of_idle_cycles(share),
                Class::Unknown => Finding::plain(UNKNOWN_CONDITION),
                _ => continue,
            });
        }
        findings
    }

    /// The setting that gives the cost at `path` so many `more` cycles than the config does.
    fn raised(&self, path: String, more: u64) -> (String, String) {
        let stated = self.design.source().stated(&path);
        let cycles: u64 = stated.and_then(|text| text.parse().ok()).unwrap_or(0);
        (path, (cycles + more).to_string())
    }

    /// The RTL's lowest stage, if the model goes lower.
    fn leaf_stage(&self) -> Option<i32> {
        let shown = self.shares.iter().filter(|share| share.rtl > 0);
        let lowest = shown.filter_map(|share| share.stage).min()?;
        let mut stages = self.shares.iter().filter_map(|share| share.stage);
        ((1..=8).contains(&lowest) && stages.any(|stage| stage < lowest)).then_some(lowest)
    }

    /// The number of the model's instructions of a kind.
    fn instructions(&self, is_counted: impl Fn(Op) -> bool) -> u64 {
        let counted = self
            .tally
            .instructions()
            .filter(|(op, _, _)| is_counted(*op));
        counted.map(|(_, _, count)| count).sum()
    }

    fn of_decisions(&self, &Share { model, rtl, .. }: &Share) -> Finding {
        let decisions = self.instructions(|op| Class::of(op) == Class::Decide);
        let own_cycle = ("controller.decision", "OwnCycle".to_string());
        if rtl == decisions {
            Finding::with("every decision takes a cycle of its own", &[own_cycle])
        } else if rtl + 1 == decisions {
            Finding::with(
                "every decision but the last takes a cycle of its own",
                &[own_cycle, ("controller.after_last_bit", "Nothing".into())],
            )
        } else {
            Finding::plain(format!(
                "decisions take {rtl} cycles, not {model}: see controller.decision, \
                 controller.decide and node_units"
            ))
        }
    }

    fn of_partial_sums(&self, &Share { model, rtl, .. }: &Share) -> Finding {
        let after_last_bit = self.design.length().log2().into();
        let combines = self
            .instructions(|op| op == Op::Combine)
            .saturating_sub(after_last_bit);
        if rtl == combines {
            Finding::with(
                "partial sums take a cycle a stage",
                &[("controller.combine.chunk_cycles", "1".into())],
            )
        } else {
            Finding::plain(format!(
                "partial sums take {rtl} cycles, not {model}: see controller.store, \
                 controller.combine and controller.partial_sum_width_bits"
            ))
        }
    }

    /// The cycles in which the RTL shows no operation, and goes on to one of this class.
    fn idle_cycles_before(&self, class: Class) -> u64 {
        let runs: Vec<&[Seen]> = self.seen.chunk_by(|a, b| a.class == b.class).collect();
        let mut cycles = 0;
        for (run, next) in runs.iter().zip(runs.iter().skip(1)) {
            if run[0].class == Class::Other && next[0].class == class {
                cycles += run.len() as u64;
            }
        }
        cycles
    }

    fn of_idle_cycles(&self, &Share { model, rtl, .. }: &Share) -> Finding {
        let extra = rtl.saturating_sub(model);
        for class in [Class::G, Class::F] {
            let count = self.instructions(|op| Class::of(op) == class);
            if extra > 0 && extra.is_multiple_of(count) && self.idle_cycles_before(class) >= extra {
                let name = class.name();
                let each = extra / count;
                let (path, value) = self.raised(format!("controller.{name}.before_cycles"), each);
                let what = format!("every {name} comes after {each} more idle cycle(s)");
                return Finding::with(what, &[(&path, value)]);
            }
        }
        Finding::plain(format!(
            "the RTL shows no operation in {rtl} cycles, and the model in {model}: see \
             pe.pipeline_cycles, memory.read_latency_cycles, memory.bypass and controller, or map \
             `decide` and `partial_sums`"
        ))
    }

    /// The number of PEs, and of cycles a chunk, that give the RTL's cycles at every stage.
    fn fitting_pes(&self, rows: &[&Share]) -> Option<(u64, i64)> {
        rows.iter().find_map(|share| share.stage)?;
        (1..=MAX_PES.min(self.design.length().get() / 2)).find_map(|pes| {
            let chunks = |share: &Share| {
                let llrs = 1u64 << share.stage.unwrap_or(0).clamp(0, 40);
                share.count * llrs.div_ceil(pes)
            };
            let cycles = common_ratio(rows, |share| share.rtl as i64, chunks)?;
            (cycles > 0).then_some((pes, cycles))
        })
    }

    /// The extra cycles of an instruction at each stage, if they are whole numbers.
    fn extra_by_stage(&self, rows: &[&Share]) -> Option<Vec<u64>> {
        let mut table = vec![0; self.design.length().log2() as usize];
        for share in rows {
            let extra = share.rtl.checked_sub(share.model)?;
            if share.count == 0 || !extra.is_multiple_of(share.count) {
                return None;
            }
            if let Some(entry) = share.stage.and_then(|stage| table.get_mut(stage as usize)) {
                *entry = extra / share.count;
            }
        }
        Some(table)
    }

    /// The finding for the cycles of f or of g, as `name` says.
    fn of_pes(&self, name: &str, rows: &[&Share]) -> Finding {
        let path = |field: &str| format!("controller.{name}.{field}");
        let difference = |share: &Share| share.rtl as i64 - share.model as i64;
        if let Some(extra @ 1..) = common_ratio(rows, difference, |share| share.count) {
            let cycles = if extra == 1 { "cycle" } else { "cycles" };
            let choice = |field| vec![self.raised(path(field), extra as u64)];
            return Finding {
                what: format!("every {name} takes {extra} more {cycles}"),
                remedy: format!("{} or before_cycles", path("after_cycles")),
                choices: vec![choice("after_cycles"), choice("before_cycles")],
            };
        }
        if let Some(factor @ 2..) =
            common_ratio(rows, |share| share.rtl as i64, |share| share.model)
        {
            let stated = self.design.source().stated(&path("chunk_cycles"));
            let cycles: i64 = stated.and_then(|text| text.parse().ok()).unwrap_or(1);
            return Finding::with(
                format!("every chunk of {name} takes {factor} times as long"),
                &[(&path("chunk_cycles"), (cycles * factor).to_string())],
            );
        }
        if let Some((pes, cycles)) = self.fitting_pes(rows) {
            return Finding::with(
                format!("{name} takes {cycles} cycle(s) for every {pes} LLR(s)"),
                &[
                    ("pe.count", pes.to_string()),
                    (&path("chunk_cycles"), cycles.to_string()),
                ],
            );
        }
        if rows.iter().all(|share| share.rtl == 0) {
            return Finding::with(
                format!("the RTL never shows {name}, so check `{name}` in the map"),
                &[("scheduler", "Precomputation".into())],
            );
        }
        match self.extra_by_stage(rows) {
            Some(table) => Finding::with(
                format!("{name} takes extra cycles that depend on the stage"),
                &[(&path("after_cycles"), format!("{table:?}"))],
            ),
            None => Finding::plain(format!(
                "{name} differs in no regular way: a fault in the RTL, another frozen set or \
                 scheduler, or a stage that the map counts wrongly"
            )),
        }
    }
}

//! Explains a timing mismatch, and names the config fields that would describe the RTL.

use std::collections::BTreeMap;

use hw_model::{Op, Phase, Tally};
use sim::{Design, Result};

use crate::dump::show_time;
use crate::expr::Expr;
use crate::map::Map;
use crate::report::{Beside, FrameReport, Mismatch, Share};
use crate::timing::{Class, Expected, Seen};

/// Single changes to try against the measured total.
const GUESSES: [(&str, &[&str]); 10] = [
    (
        "scheduler",
        &["Sc", "TwoBit", "Precomputation", "Ssc", "FastSsc"],
    ),
    ("scheduler.leaf_bits", &["4", "8"]),
    ("scheduler.skip_leading_frozen", &["true"]),
    (
        "controller",
        &[
            "(decision: OwnCycle)",
            "(decision: OwnCycle, after_last_bit: Nothing)",
            "(decision: WithNextG)",
            "(decision: WithSiblingG)",
        ],
    ),
    ("controller.combine.chunk_cycles", &["1"]),
    ("controller.g.before_cycles", &["1", "2"]),
    ("pe.pipeline_cycles", &["1", "2", "3"]),
    ("memory.read_latency_cycles", &["1", "2"]),
    ("memory.bypass", &["false"]),
    ("memory.ports", &["Single"]),
];

pub(crate) struct Cycles<'a> {
    pub(crate) design: &'a Design,
    pub(crate) map: &'a Map<Expr>,
    pub(crate) expected: &'a [Expected],
    pub(crate) exponent: Option<i8>,
}

/// The whole number k for which `part(share)` gives (k·unit, unit) at every stage.
fn common_ratio(shares: &[&Share], part: impl Fn(&Share) -> (i64, u64)) -> Option<i64> {
    let (total, unit) = part(shares.first()?);
    let ratio = total.checked_div(unit as i64)?;
    shares
        .iter()
        .all(|share| part(share).0 == ratio * part(share).1 as i64)
        .then_some(ratio)
}

impl Cycles<'_> {
    pub(crate) fn mismatch(
        &self,
        frame: &FrameReport,
        cycle: u64,
        seen: &[Seen],
    ) -> Result<Mismatch> {
        let last = (self.expected.len().max(seen.len()) as u64).min(cycle + 4);
        let beside = |cycle: u64| {
            let (expected, seen) = (
                self.expected.get(cycle as usize - 1),
                seen.get(cycle as usize - 1),
            );
            Beside {
                cycle,
                time: seen.map_or(String::new(), |seen| show_time(seen.time, self.exponent)),
                expected: expected.map_or("-".into(), Expected::to_string),
                seen: seen.map_or("-".into(), |&seen| self.map.describe_seen(seen)),
            }
        };
        let around = (cycle.saturating_sub(3).max(1)..=last)
            .map(beside)
            .collect();
        let tally = self.design.tally()?;
        let cycles = self.shares(&tally, seen);
        let mut hints = match frame.measured_cycles {
            None => Vec::new(),
            Some(_) if self.map.has_operations() => self.patterns(&tally, &cycles, seen),
            Some(_) => vec!["map `f`, `g` and `stage` to see where the cycles go; the fields that cost cycles are under `controller`".into()],
        };
        let other_total = frame
            .measured_cycles
            .filter(|&measured| measured != frame.expected_cycles);
        hints.extend(
            other_total
                .into_iter()
                .flat_map(|measured| self.guesses(measured)),
        );
        Ok(Mismatch {
            frame: frame.frame,
            around,
            cycles,
            hints,
        })
    }

    fn shares(&self, tally: &Tally, seen: &[Seen]) -> Vec<Share> {
        let mut shares = BTreeMap::new();
        let mut add = |op: Class, stage: Option<i32>, change: &dyn Fn(&mut Share)| {
            let stage = stage.filter(|_| op <= Class::G && self.map.stage.is_some());
            change(
                shares
                    .entry((op, std::cmp::Reverse(stage)))
                    .or_insert(Share {
                        op,
                        stage,
                        count: 0,
                        model: 0,
                        rtl: 0,
                    }),
            );
        };
        tally.instructions().for_each(|(op, stage, count)| {
            add(self.map.visible(op), Some(stage.into()), &|share| {
                share.count += count
            })
        });
        for (op, stage, phase, cycles) in tally.cycles() {
            add(
                if phase == Phase::Work {
                    self.map.visible(op)
                } else {
                    Class::Other
                },
                Some(stage.into()),
                &|share| share.model += cycles,
            );
        }
        seen.iter().for_each(|seen| {
            add(
                seen.class,
                seen.stage.map(|stage| stage.clamp(-1, 64)),
                &|share| share.rtl += 1,
            )
        });
        shares
            .into_values()
            .filter(|share| share.model + share.rtl > 0)
            .collect()
    }

    /// The single settings that give the measured total.
    fn guesses(&self, measured: u64) -> Vec<String> {
        let pes =
            (0..self.design.length().log2()).map(|log2| ("pe.count", (1u64 << log2).to_string()));
        let settings = GUESSES
            .iter()
            .flat_map(|(path, values)| values.iter().map(|value| (*path, value.to_string())))
            .chain(pes);
        let fits = |(path, value): &(&str, String)| {
            self.design
                .with(path, value)
                .and_then(|design| design.tally())
                .is_ok_and(|tally| tally.total() == measured)
        };
        settings
            .filter(fits)
            .map(|(path, value)| format!("--set '{path}={value}' gives exactly {measured} cycles"))
            .collect()
    }

    fn patterns(&self, tally: &Tally, shares: &[Share], seen: &[Seen]) -> Vec<String> {
        let mut hints = Vec::new();
        let lowest = shares
            .iter()
            .filter(|share| share.rtl > 0)
            .filter_map(|share| share.stage)
            .min();
        let leaf = lowest.filter(|&lowest| {
            (1..=8).contains(&lowest)
                && shares
                    .iter()
                    .any(|share| share.stage.is_some_and(|stage| stage < lowest))
        });
        if let Some(stage) = leaf {
            let named = if stage == 1 {
                "TwoBit".into()
            } else {
                format!("Custom(leaf_bits: {})", 1 << stage)
            };
            hints.push(format!("the RTL has no f or g below stage {stage}, so it decides {} bits at once: scheduler: {named}", 1 << stage));
        }
        for class in [Class::F, Class::G] {
            let rows: Vec<&Share> = shares
                .iter()
                .filter(|share| share.op == class && (leaf.is_none() || share.stage >= leaf))
                .collect();
            if rows.iter().any(|share| share.model != share.rtl) {
                hints.push(self.pe_hint(class.name(), &rows));
            }
        }
        let count = |keep: &dyn Fn(Op) -> bool| {
            tally
                .instructions()
                .filter(|(op, ..)| keep(*op))
                .map(|(.., count)| count)
                .sum::<u64>()
        };
        for &Share { op, model, rtl, .. } in shares.iter().filter(|share| share.model != share.rtl)
        {
            let decisions = count(&|op| Class::of(op) == Class::Decide);
            let combines =
                count(&|op| op == Op::Combine).saturating_sub(self.design.length().log2().into());
            hints.push(match op {
                Class::Decide if leaf.is_some() => continue,
                Class::Decide if rtl == decisions => "every decision takes a cycle of its own: controller.decision: OwnCycle".into(),
                Class::Decide if rtl + 1 == decisions => {
                    "every decision but the last takes a cycle of its own: controller.decision: OwnCycle, controller.after_last_bit: Nothing".into()
                }
                Class::Decide => format!("decisions take {rtl} cycles, not {model}: see controller.decision, controller.decide and node_units"),
                Class::PartialSums if rtl == combines => "partial sums take a cycle a stage: controller.combine.chunk_cycles: 1".into(),
                Class::PartialSums => format!(
                    "partial sums take {rtl} cycles, not {model}: see controller.store, controller.combine and controller.partial_sum_width_bits"
                ),
                Class::Other if leaf.is_none() => idle_hint(seen, model, rtl, [Class::F, Class::G].map(|class| count(&|op| Class::of(op) == class))),
                Class::Unknown => "a condition in the map is X or Z; guard it with the state in which it is valid".into(),
                _ => continue,
            });
        }
        hints
    }

    fn pe_hint(&self, name: &str, rows: &[&Share]) -> String {
        let chunks = |share: &Share, pes: u64| {
            share.count * (1u64 << share.stage.unwrap_or(0).clamp(0, 40)).div_ceil(pes)
        };
        let by_pes =
            (1..=self.design.length().get().min(8192) / 2).filter(|_| self.map.stage.is_some());
        let fitting = |pes: u64| {
            common_ratio(rows, |share| (share.rtl as i64, chunks(share, pes)))
                .filter(|&cycles| cycles > 0)
                .map(|cycles| (pes, cycles))
        };
        if let Some(extra @ 1..) = common_ratio(rows, |share| {
            (share.rtl as i64 - share.model as i64, share.count)
        }) {
            format!(
                "every {name} takes {extra} more cycle{}: controller.{name}.after_cycles or before_cycles",
                if extra == 1 { "" } else { "s" }
            )
        } else if let Some(factor @ 2..) =
            common_ratio(rows, |share| (share.rtl as i64, share.model))
        {
            format!(
                "every chunk of {name} takes {factor} times as long: controller.{name}.chunk_cycles"
            )
        } else if let Some((pes, cycles)) = by_pes.into_iter().find_map(fitting) {
            format!(
                "{name} takes {cycles} cycle(s) for every {pes} LLR(s): pe.count: {pes}, controller.{name}.chunk_cycles: {cycles}"
            )
        } else if rows.iter().all(|share| share.rtl == 0) {
            format!(
                "the RTL never shows {name}: check `{name}` in the map, or use scheduler: Precomputation"
            )
        } else if rows.iter().all(|share| {
            share.rtl >= share.model
                && share.count > 0
                && (share.rtl - share.model) % share.count == 0
        }) {
            let extra = |stage| {
                rows.iter()
                    .find(|share| share.stage == Some(stage))
                    .map_or(0, |share| (share.rtl - share.model) / share.count)
            };
            let table: Vec<u64> = (0..self.design.length().log2().into()).map(extra).collect();
            format!(
                "{name} takes extra cycles that depend on the stage: controller.{name}.after_cycles: {table:?}"
            )
        } else {
            format!(
                "{name} differs in no regular way: a fault in the RTL, another frozen set or scheduler, or a stage that the map counts wrongly"
            )
        }
    }
}

/// Explains cycles in which the RTL shows no operation, by what follows them.
fn idle_hint(seen: &[Seen], model: u64, rtl: u64, [fs, gs]: [u64; 2]) -> String {
    let runs: Vec<&[Seen]> = seen.chunk_by(|a, b| a.class == b.class).collect();
    let before = |class| {
        runs.windows(2)
            .filter(|pair| pair[0][0].class == Class::Other && pair[1][0].class == class)
            .map(|pair| pair[0].len() as u64)
            .sum::<u64>()
    };
    let extra = rtl.saturating_sub(model);
    for (class, count) in [(Class::G, gs), (Class::F, fs)] {
        if extra > 0 && extra.is_multiple_of(count) && before(class) >= extra {
            return format!(
                "every {0} comes after {1} more idle cycle(s): controller.{0}.before_cycles",
                class.name(),
                extra / count
            );
        }
    }
    format!(
        "the RTL shows no operation in {rtl} cycles, and the model in {model}: see pe.pipeline_cycles, memory.read_latency_cycles, \
         memory.bypass and controller, or map `decide` and `partial_sums`"
    )
}

/// Explains a difference in the cycles around the decode. `lead` is from start to the first decode cycle.
pub(crate) fn frame_hint(frame: &FrameReport, lead: Option<u64>) -> Option<String> {
    let (measured, expected) = (frame.measured_start_to_done?, frame.expected_start_to_done?);
    match lead.zip(frame.measured_cycles) {
        Some((lead, decode))
            if measured.saturating_sub(decode) != expected - frame.expected_cycles =>
        {
            Some(format!(
                "the RTL takes {lead} cycles from start to the decode (frame.start_cycles, frame.load_width_llrs, frame.setup_cycles), \
             and {} from there to done (frame.unload_width_bits, frame.finish_cycles)",
                measured.saturating_sub(lead + decode)
            ))
        }
        None if measured != expected => Some(format!(
            "start to done takes {measured} cycles, not {expected}: put fixed delays in frame.start_cycles and frame.finish_cycles, \
             and a tree that is decided at once in scheduler.leaf_bits and node_units.leaf.latency_cycles"
        )),
        _ => None,
    }
}

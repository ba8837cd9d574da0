//! Sets the RTL's cycles beside the model's.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hw_model::{Phase, Tally};
use sim::{Design, Result};
use waveform::dump::Timescale;

use super::guesses::guesses;
use super::lists::list_hints;
use super::patterns::Patterns;
use super::trial::{Hint, Trial};
use crate::configs::Config;
use crate::judge::{Class, Expected, Plan, Probe, Seen};
use crate::report::{Beside, FrameReport, Mismatch, Share};

/// All that is needed to explain why a frame's timing differs from the model's.
pub(crate) struct Diagnosis<'a> {
    pub(crate) design: &'a Design,
    /// All the configs of the check.
    pub(crate) configs: &'a [Config],
    pub(crate) probe: &'a Probe,
    pub(crate) timescale: Timescale,
}

/// The cycles of the model and of the RTL, ordered by operation and then from the highest stage down.
struct Shares {
    has_stages: bool,
    rows: BTreeMap<(Class, Reverse<Option<i32>>), Share>,
}

impl Shares {
    fn row(&mut self, op: Class, stage: Option<i32>) -> &mut Share {
        let stage = stage.filter(|_| op.has_stage() && self.has_stages);
        self.rows.entry((op, Reverse(stage))).or_insert(Share {
            op,
            stage,
            count: 0,
            model: 0,
            rtl: 0,
        })
    }
}

impl Diagnosis<'_> {
    /// Explains a frame whose decode differs, with tables and hints. `cycle` is where it first differs.
    pub(crate) fn mismatch(
        &self,
        frame: &FrameReport,
        plan: &Plan,
        cycle: u64,
        seen: &[Seen],
    ) -> Result<(Mismatch, Vec<Hint>)> {
        let tally = self.design.tally()?;
        let shares = self.shares(&tally, plan, seen);
        let mut hints: Vec<Hint> = Vec::new();
        hints.extend(self.slower_clock(plan, seen).map(Hint::from));
        hints.extend(list_hints(self.design, &shares).into_iter().map(Hint::from));

        // The other hints hold one whole frame against the worst case.
        let architecture = self.design.architecture();
        let is_typical = !architecture.depends_on_data() && architecture.in_flight.is_none();
        if is_typical && frame.measured_cycles == Some(seen.len() as u64) {
            let trial = Trial {
                design: self.design,
                configs: self.configs,
                probe: self.probe,
                seen,
                first_difference: cycle,
            };
            let has_other_length = seen.len() != plan.cycles.len();
            if self.probe.has_operations() {
                let patterns = Patterns {
                    design: self.design,
                    tally: &tally,
                    shares: &shares,
                    seen,
                };
                hints.extend(trial.hints(patterns.findings()));
            } else if has_other_length {
                let text = "map `f`, `g` and `stage` to see where the cycles go; the fields that cost \
                            cycles are under `controller`";
                hints.push(text.to_string().into());
            }
            if has_other_length {
                hints.extend(guesses(&trial));
            }
        }
        let mut mismatch = Mismatch::without_cycles(frame.frame);
        mismatch.around = self.around(plan, cycle, seen);
        mismatch.cycles = shares;
        Ok((mismatch, hints))
    }

    /// The hint for an RTL that shows each of the model's cycles for the same number of edges.
    fn slower_clock(&self, plan: &Plan, seen: &[Seen]) -> Option<String> {
        let factor = seen.len().checked_div(plan.cycles.len())?;
        if factor < 2 || seen.len() != factor * plan.cycles.len() {
            return None;
        }
        let stretched =
            |(index, seen): (usize, &Seen)| self.probe.agrees(plan.cycles[index / factor], *seen);
        seen.iter().enumerate().all(stretched).then(|| {
            format!(
                "the RTL takes {factor} edges for each cycle of the model; if it has a clock enable, map `enable`"
            )
        })
    }

    /// The model and the RTL side by side, in the cycles around `cycle`.
    pub(crate) fn around(&self, plan: &Plan, cycle: u64, seen: &[Seen]) -> Vec<Beside> {
        let first = cycle.saturating_sub(3).max(1);
        let last = (plan.cycles.len().max(seen.len()) as u64).min(cycle + 4);
        (first..=last)
            .map(|cycle| self.beside(plan, cycle, seen))
            .collect()
    }

    fn beside(&self, plan: &Plan, cycle: u64, seen: &[Seen]) -> Beside {
        let expected = plan.cycles.get(cycle as usize - 1);
        let seen = seen.get(cycle as usize - 1);
        Beside {
            cycle,
            time: seen.map_or(String::new(), |seen| self.timescale.show(seen.time)),
            expected: expected.map_or("-".into(), Expected::to_string),
            seen: seen.map_or("-".into(), |&seen| self.probe.describe(seen)),
        }
    }

    fn shares(&self, tally: &Tally, plan: &Plan, seen: &[Seen]) -> Vec<Share> {
        let mut shares = Shares {
            has_stages: self.probe.stage.is_some(),
            rows: BTreeMap::new(),
        };
        for (op, stage, count) in tally.instructions() {
            shares.row(self.probe.visible(op), Some(stage.into())).count += count;
        }
        for &Expected {
            op, phase, stage, ..
        } in &plan.cycles
        {
            let class = if phase == Phase::Work {
                self.probe.visible(op)
            } else {
                Class::Other
            };
            shares.row(class, Some(stage.into())).model += 1;
        }
        for cycle in seen {
            let stage = cycle.stage.map(|stage| stage.clamp(-1, 64));
            shares.row(cycle.class, stage).rtl += 1;
        }
        let rows = shares.rows.into_values();
        rows.filter(|share| share.model + share.rtl > 0).collect()
    }
}

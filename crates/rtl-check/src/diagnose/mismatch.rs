//! Sets the RTL's cycles beside the model's.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hw_model::{Phase, Tally};
use sim::{Design, Result};
use waveform::dump::Timescale;

use super::guesses::guesses;
use super::lists::list_hints;
use super::patterns::Patterns;
use crate::judge::{Class, Expected, Plan, Probe, Seen};
use crate::report::{Beside, FrameReport, Mismatch, Share};

/// All that is needed to explain why a frame's timing differs from the model's.
pub(crate) struct Diagnosis<'a> {
    pub(crate) design: &'a Design,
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
    /// Explains a frame whose timing differs, with tables and hints. `cycle` is where the frame
    /// first differs.
    pub(crate) fn mismatch(
        &self,
        frame: &FrameReport,
        plan: &Plan,
        cycle: u64,
        seen: &[Seen],
    ) -> Result<Mismatch> {
        let tally = self.design.tally()?;
        let shares = self.shares(&tally, plan, seen);
        let mut hints = list_hints(self.design, &shares);
        // The other hints hold one frame against the worst case.
        let architecture = self.design.architecture();
        let is_typical = !architecture.depends_on_data() && architecture.in_flight.is_none();
        if let Some(measured) = frame.measured_cycles.filter(|_| is_typical) {
            if self.probe.has_operations() {
                let patterns = Patterns {
                    length: self.design.length(),
                    tally: &tally,
                    shares: &shares,
                    seen,
                };
                hints.extend(patterns.hints());
            } else if measured != frame.expected_cycles {
                hints.push(
                    "map `f`, `g` and `stage` to see where the cycles go; the fields that cost \
                     cycles are under `controller`"
                        .into(),
                );
            }
            if measured != frame.expected_cycles {
                hints.extend(guesses(self.design, measured));
            }
        }
        Ok(Mismatch {
            frame: frame.frame,
            decode_error: None,
            around: self.around(plan, cycle, seen),
            cycles: shares,
            hints,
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

//! The results that saturated or wrapped in a run.

use hw_model::Overflows;
use serde::Serialize;

/// How many results of f and of g overflowed at one stage.
#[derive(Clone, Copy, Debug, Serialize)]
struct AtStage {
    stage: u8,
    #[serde(flatten)]
    counts: Overflows,
}

/// The overflows of a whole run, for each stage from 0 to n − 1.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct OverflowTotals(Vec<AtStage>);

impl OverflowTotals {
    pub(crate) fn new(stages: u8) -> Self {
        let at = |stage| AtStage {
            stage,
            counts: Overflows::default(),
        };
        Self((0..stages).map(at).collect())
    }

    /// Adds a frame's counts, and returns their sum.
    pub(crate) fn add(&mut self, by_stage: &[Overflows]) -> u64 {
        for (total, &counts) in self.0.iter_mut().zip(by_stage) {
            total.counts += counts;
        }
        by_stage.iter().map(|counts| counts.f + counts.g).sum()
    }

    /// The totals as text, with a line for each stage that has overflows, from the top stage down.
    pub(crate) fn text(&self) -> String {
        let mut lines = String::new();
        for AtStage { stage, counts } in self.0.iter().rev() {
            if *counts != Overflows::default() {
                lines += &format!("  stage {stage}: {} of f, {} of g\n", counts.f, counts.g);
            }
        }
        if lines.is_empty() {
            "no result saturated or wrapped\n".into()
        } else {
            format!("results that saturated or wrapped\n{lines}")
        }
    }
}

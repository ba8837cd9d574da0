//! Collects the report as frames end.

use sim::Result;
use waveform::dump::{Time, Timescale};

use super::explanation::Explanation;
use super::frame::Frame;
use super::model::Model;
use super::setup::Setup;
use crate::judge::Seen;
use crate::report::{FrameReport, Report, Verdict};
use crate::timeline::NotJudged;
use crate::values::Coverage;

const MAX_LISTED_GAPS: usize = 100;

/// The report of a check, while it is being collected.
pub(crate) struct Findings<'a> {
    timescale: Timescale,
    /// The tables and hints of the first failure. They take time, so a check may do without.
    explanation: Option<Explanation<'a>>,
    /// How many values were judged and unseen, for each entry of the map's `values`.
    coverage: Vec<Coverage>,
    report: Report,
}

impl<'a> Findings<'a> {
    /// Findings that fill the empty `report`. `explains` is whether a failure gets its tables and hints.
    pub(crate) fn new(report: Report, setup: Setup<'a>, explains: bool) -> Self {
        Self {
            timescale: setup.timescale,
            explanation: explains.then(|| Explanation::new(setup)),
            coverage: Vec::new(),
            report,
        }
    }

    /// What has been found in the frames that have ended.
    pub(crate) fn report(&self) -> Report {
        let mut report = self.report.clone();
        if let Some(explanation) = &self.explanation {
            explanation.complete(&mut report);
        }
        let has_failed = report.timing.max(report.data) == Verdict::Fail;
        for (entry, coverage) in self.coverage.iter().enumerate() {
            report.values_checked += coverage.judged;
            if coverage.judged == 0 && !has_failed {
                report.problems.push(format!("values.{entry} of the map shows nothing in any cycle that has such values; check its `when` and `delay_cycles`"));
            }
        }
        if self.coverage.iter().any(|coverage| coverage.unseen > 0) {
            report
                .not_checked
                .push("the values for which `when` does not hold, or a bus has no lane");
        }
        report
    }

    /// Reports that something is wrong with the dump as a whole. Each problem is told once.
    pub(crate) fn problem(&mut self, message: &str, time: Time) {
        let problems = &mut self.report.problems;
        if !problems.iter().any(|known| known.starts_with(message)) {
            problems.push(format!(
                "{message} (first at {})",
                self.timescale.show(time)
            ));
        }
    }

    /// Reports a problem that belongs to no one edge.
    pub(crate) fn lasting_problem(&mut self, message: String) {
        if !self.report.problems.contains(&message) {
            self.report.problems.push(message);
        }
    }

    pub(crate) fn not_judged(&mut self, freedom: NotJudged) {
        if !self.report.not_judged.contains(&freedom) {
            self.report.not_judged.push(freedom);
        }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.report.timing.max(self.report.data) == Verdict::Fail
            || !self.report.problems.is_empty()
    }

    pub(crate) fn frame_is_reset(&mut self) {
        self.report.frames_reset += 1;
    }

    pub(crate) fn not_checked(&mut self, what: Option<&'static str>) {
        self.report.not_checked.extend(what);
    }

    pub(crate) fn gap(&mut self, gap: &str) {
        self.report.gap_count += 1;
        if self.report.gaps.len() < MAX_LISTED_GAPS {
            self.report.gaps.push(gap.into());
        }
    }

    pub(crate) fn cover(&mut self, of_frame: &[Coverage]) {
        self.coverage.resize(of_frame.len(), Coverage::default());
        for (total, own) in self.coverage.iter_mut().zip(of_frame) {
            total.judged += own.judged;
            total.unseen += own.unseen;
        }
    }

    /// Takes a cycle of the decode of a picked frame.
    #[inline]
    pub(crate) fn cycle(&mut self, seen: Seen, is_first: bool, frame: &Frame) {
        if let Some(explanation) = &mut self.explanation {
            explanation.cycle(seen, is_first, frame);
        }
    }

    pub(crate) fn decode_ends(&mut self, frame: &Frame<'a>) -> Result<()> {
        match &mut self.explanation {
            Some(explanation) if frame.is_picked => explanation.decode_ends(frame, true),
            _ => Ok(()),
        }
    }

    pub(crate) fn frame_ends(&mut self, frame: Frame, model: &mut Model) -> Result<()> {
        if !frame.is_picked {
            return Ok(());
        }
        if let Some(explanation) = &mut self.explanation {
            explanation.frame_ends(&frame, model)?;
        }
        self.add(frame.report);
        Ok(())
    }

    /// Reports a frame that has failed, and within which the check stops.
    pub(crate) fn frame_stops(&mut self, mut frame: Frame<'a>) -> Result<()> {
        if let Some(explanation) = &mut self.explanation {
            explanation.decode_ends(&frame, false)?;
        }
        if let Some(values) = &frame.values {
            self.cover(values.coverage());
        }

        frame.measure();
        for verdict in [&mut frame.report.timing, &mut frame.report.data] {
            if *verdict == Verdict::Pass {
                *verdict = Verdict::NotChecked;
            }
        }
        self.add(frame.report);
        Ok(())
    }

    fn add(&mut self, frame: FrameReport) {
        self.report.timing = self.report.timing.max(frame.timing);
        self.report.data = self.report.data.max(frame.data);
        self.report.frames.push(frame);
    }
}

//! Collects the report as frames end. Only the first failure is kept in detail.

use sim::Result;
use waveform::dump::{Time, Timescale};

use super::frame::Frame;
use super::model::Model;
use crate::configs::Choice;
use crate::diagnose::{Diagnosis, frame_hints};
use crate::judge::Seen;
use crate::report::{FrameReport, Mismatch, Report, Shown, Verdict};
use crate::timeline::NotJudged;
use crate::values::Coverage;

/// How many cycles of a frame are kept for the diagnosis, beyond the number that the model takes.
const KEPT_BEYOND: usize = 1 << 20;
const MAX_LISTED_GAPS: usize = 100;

/// The report of a check, while it is being collected.
pub(crate) struct Findings {
    timescale: Timescale,
    /// Whether failures get their tables and hints, which take time.
    explains: bool,
    /// For each context, the cycles that the RTL showed in its newest decode.
    seen: Vec<Vec<Seen>>,
    /// How many values were judged and unseen, for each entry of the map's `values`.
    coverage: Vec<Coverage>,
    report: Report,
    shows_failure: bool,
    has_data_failure: bool,
}

impl Findings {
    pub(crate) fn new(
        report: Report,
        timescale: Timescale,
        contexts: usize,
        explains: bool,
    ) -> Self {
        Self {
            timescale,
            explains,
            seen: vec![Vec::new(); contexts],
            coverage: Vec::new(),
            report,
            shows_failure: false,
            has_data_failure: false,
        }
    }

    /// What has been found in the frames that have ended.
    pub(crate) fn report(&self) -> Report {
        let mut report = self.report.clone();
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

    #[inline]
    pub(crate) fn cycle(&mut self, seen: Seen, is_first: bool, frame: &Frame) {
        let kept = &mut self.seen[frame.place.context];
        if is_first {
            kept.clear();
        }
        let has_room = kept.len() < frame.plan().cycles.len() + KEPT_BEYOND;
        if self.report.mismatch.is_none() && has_room {
            kept.push(seen);
        }
    }

    /// Keeps a frame for the page that shows the check, if it is the first frame or the first that fails.
    fn offer(&mut self, frame: &Frame, model: &Model, has_cycles: bool) {
        let row = &frame.report;
        let is_first_failure = row.has_failed() && !self.shows_failure;
        if self.report.shown.is_none()
            || is_first_failure
            || has_cycles && row.timing == Verdict::Fail
        {
            let seen = &self.seen[frame.place.context];
            let has_own_design = !matches!(model.config.choice, Choice::Others);
            self.report.shown = Some(Shown {
                frame: row.frame,
                cycles: if has_cycles { seen.clone() } else { Vec::new() },
                llrs: frame.llrs.as_deref().map(Vec::from),
                design: has_own_design.then(|| model.design().clone()),
            });
            self.shows_failure = row.has_failed();
        }
    }

    pub(crate) fn decode_ends(&mut self, frame: &Frame, model: &Model) -> Result<()> {
        if !frame.is_picked || self.report.mismatch.is_some() || !self.explains {
            return Ok(());
        }
        self.offer(frame, model, true);
        let Some(fault) = &frame.course().decode_fault else {
            return Ok(());
        };
        let mut mismatch = Mismatch::without_cycles(frame.report.frame);
        if !frame.is_hidden && frame.plan().is_exact() {
            let seen = &self.seen[frame.place.context];
            let diagnosis = self.diagnosis(frame, model);
            mismatch = diagnosis.mismatch(&frame.report, frame.plan(), fault.cycle, seen)?;
            mismatch.decode_error = Some(frame.divergence(fault));
        }
        self.report.mismatch = Some(mismatch);
        Ok(())
    }

    pub(crate) fn frame_ends(&mut self, frame: Frame, model: &mut Model) -> Result<()> {
        if !frame.is_picked {
            return Ok(());
        }
        if self.explains {
            self.explain(&frame, model)?;
        }
        self.add(frame.report);
        Ok(())
    }

    /// Reports a frame that has failed, and within which the check stops. No hint can be drawn from
    /// a part of a frame.
    pub(crate) fn frame_stops(&mut self, mut frame: Frame, model: &Model) {
        self.offer(&frame, model, true);
        if let Some(fault) = &frame.course().decode_fault
            && self.report.mismatch.is_none()
            && frame.plan().is_exact()
            && !frame.is_hidden
        {
            let seen = &self.seen[frame.place.context];
            let diagnosis = self.diagnosis(&frame, model);
            let mut mismatch = Mismatch::without_cycles(frame.report.frame);
            mismatch.around = diagnosis.around(frame.plan(), fault.cycle, seen);
            mismatch.around.retain(|row| row.cycle <= fault.cycle);
            mismatch.decode_error = Some(frame.divergence(fault));
            self.report.mismatch = Some(mismatch);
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
    }

    fn add(&mut self, frame: FrameReport) {
        self.report.timing = self.report.timing.max(frame.timing);
        self.report.data = self.report.data.max(frame.data);
        self.report.frames.push(frame);
    }

    fn diagnosis<'a>(&self, frame: &Frame<'a>, model: &Model<'a>) -> Diagnosis<'a> {
        Diagnosis {
            design: model.design(),
            probe: &frame.map.probe,
            timescale: self.timescale,
        }
    }

    fn explain(&mut self, frame: &Frame, model: &mut Model) -> Result<()> {
        if frame.map.decoding.is_none() {
            self.offer(frame, model, false);
        }
        if frame.report.timing == Verdict::Fail {
            let number = frame.report.frame;
            let mismatch = self
                .report
                .mismatch
                .get_or_insert_with(|| Mismatch::without_cycles(number));
            if mismatch.frame == number && !frame.is_hidden {
                let hints = frame_hints(frame.course(), frame.started_on_edge);
                mismatch.hints.extend(hints);
            }
        }
        if frame.report.data == Verdict::Fail && !self.has_data_failure {
            self.has_data_failure = true;
            self.report.data_hint = data_hint(frame, model)?;
        }
        Ok(())
    }
}

fn data_hint(frame: &Frame, model: &mut Model) -> Result<Option<String>> {
    if frame.is_hidden {
        return Ok(None);
    }
    if let (Some(wrong), Some(recording)) = (&frame.report.value_error, &frame.recording) {
        return Ok(Some(recording.explain(model.design(), wrong)));
    }
    let (Some(reference), Some(llrs), Some(judge)) =
        (&mut model.reference, &frame.llrs, &frame.data)
    else {
        return Ok(None);
    };
    let general = "check llr (widths, overflow, halve_g), tie, the LLR file's sign and order, and `bits` in the map";
    Ok(reference
        .other_reading(llrs, judge)?
        .or(Some(general.into())))
}

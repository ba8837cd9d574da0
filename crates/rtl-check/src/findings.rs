//! Collects the report as frames end. Only the first failure is kept in detail.

use sim::Result;

use crate::cycle::Seen;
use crate::diagnose::{Diagnosis, frame_hints};
use crate::dump::Time;
use crate::frame::Frame;
use crate::reference::Reference;
use crate::report::{Mismatch, Report, Shown, Verdict};

/// Of one frame, so many more cycles than the model's are kept for the diagnosis.
const KEPT_BEYOND: usize = 1 << 20;
const MAX_LISTED_GAPS: usize = 100;

pub(crate) struct Findings<'a> {
    diagnosis: Diagnosis<'a>,
    /// By context: the cycles of the newest decode.
    seen: Vec<Vec<Seen>>,
    report: Report,
    shows_failure: bool,
    has_data_failure: bool,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(diagnosis: Diagnosis<'a>, report: Report, contexts: usize) -> Self {
        Self {
            diagnosis,
            seen: vec![Vec::new(); contexts],
            report,
            shows_failure: false,
            has_data_failure: false,
        }
    }

    pub(crate) fn into_report(self) -> Report {
        self.report
    }

    /// Something is wrong with the dump as a whole. Each problem is told once.
    pub(crate) fn problem(&mut self, message: &str, time: Time) {
        if !self
            .report
            .problems
            .iter()
            .any(|known| known.starts_with(message))
        {
            let time = self.diagnosis.timescale.show(time);
            self.report
                .problems
                .push(format!("{message} (first at {time})"));
        }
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

    #[inline]
    pub(crate) fn cycle(&mut self, seen: Seen, is_first: bool, frame: &Frame) {
        let kept = &mut self.seen[frame.place.context];
        if is_first {
            kept.clear();
        }
        let has_room = kept.len() < frame.timing.plan.cycles.len() + KEPT_BEYOND;
        if self.report.mismatch.is_none() && has_room {
            kept.push(seen);
        }
    }

    pub(crate) fn decode_ends(&mut self, frame: &Frame) -> Result<()> {
        if !frame.is_picked || self.report.mismatch.is_some() {
            return Ok(());
        }
        let row = &frame.report;
        let seen = &self.seen[frame.place.context];
        let is_first_failure = row.has_failed() && !self.shows_failure;
        if self.report.shown.is_none() || is_first_failure || row.timing == Verdict::Fail {
            self.report.shown = Some(Shown {
                frame: row.frame,
                cycles: seen.clone(),
            });
            self.shows_failure = row.has_failed();
        }
        if let Some(error) = &row.timing_error {
            self.report.mismatch = Some(if frame.is_hidden || !frame.timing.plan.is_exact() {
                Mismatch::without_cycles(row.frame)
            } else {
                self.diagnosis
                    .mismatch(row, &frame.timing.plan, error.cycle, seen)?
            });
        }
        Ok(())
    }

    pub(crate) fn frame_ends(
        &mut self,
        frame: Frame,
        reference: Option<&mut Reference>,
    ) -> Result<()> {
        if !frame.is_picked {
            return Ok(());
        }
        let mut hints = Vec::new();
        if frame.report.timing == Verdict::Fail
            && (frame.timing.plan.is_exact() || frame.timing.lead().is_some())
        {
            hints = frame_hints(&frame.report, frame.timing.lead(), frame.started_on_edge);
        }
        if !hints.is_empty() {
            let number = frame.report.frame;
            let mismatch = self
                .report
                .mismatch
                .get_or_insert_with(|| Mismatch::without_cycles(number));
            if mismatch.frame == number {
                mismatch.hints.extend(hints);
            }
        }
        if frame.report.data == Verdict::Fail && !self.has_data_failure {
            self.has_data_failure = true;
            self.report.data_hint = data_hint(&frame, reference)?;
        }
        self.report.timing = self.report.timing.max(frame.report.timing);
        self.report.data = self.report.data.max(frame.report.data);
        self.report.frames.push(frame.report);
        Ok(())
    }
}

fn data_hint(frame: &Frame, reference: Option<&mut Reference>) -> Result<Option<String>> {
    let (Some(reference), Some(llrs), Some(judge), false) =
        (reference, frame.llrs, &frame.data, frame.is_hidden)
    else {
        return Ok(None);
    };
    let general = "check llr (widths, overflow, halve_g), tie, the LLR file's sign and order, and `bits` in the map";
    Ok(reference
        .other_reading(llrs, judge)?
        .or(Some(general.into())))
}

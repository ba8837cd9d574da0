//! The tables and hints of the first frame that fails, and the frame that the page shows.

use sim::Result;
use waveform::dump::Timescale;

use super::frame::Frame;
use super::model::Model;
use super::setup::Setup;
use crate::configs::{Choice, Config};
use crate::diagnose::{AcrossFrames, Diagnosis, Hint, frame_hints};
use crate::judge::Seen;
use crate::map::Map;
use crate::report::{Mismatch, Report, Shown, Verdict};

/// How many cycles of a frame are kept for the diagnosis, beyond the number that the model takes.
const KEPT_BEYOND: usize = 1 << 20;

/// The first frame whose timing fails. Its hints get their final words once all frames are known.
struct TimingFailure {
    mismatch: Mismatch,
    config: usize,
    decode_hints: Vec<Hint>,
    around_hints: Vec<String>,
}

/// The first frame whose data fails.
struct DataFailure {
    frame: u64,
    config: usize,
    hint: Option<String>,
    /// Whether another code would explain the failure, as it would wrong bits but not an X.
    may_be_other_code: bool,
    lacks_bits: bool,
}

/// Explains the first failure of a check.
pub(super) struct Explanation<'a> {
    configs: &'a [Config],
    map: &'a Map,
    timescale: Timescale,
    /// For each context, the cycles that the RTL showed in its newest decode.
    seen: Vec<Vec<Seen>>,
    across: AcrossFrames,
    timing: Option<TimingFailure>,
    data: Option<DataFailure>,
    shown: Option<Shown>,
    shows_failure: bool,
}

impl<'a> Explanation<'a> {
    pub(super) fn new(setup: Setup<'a>) -> Self {
        Self {
            configs: &setup.configs.all,
            map: &setup.maps[0],
            timescale: setup.timescale,
            seen: vec![Vec::new(); setup.maps.len()],
            across: AcrossFrames::default(),
            timing: None,
            data: None,
            shown: None,
            shows_failure: false,
        }
    }

    /// Writes all that has been explained into `report`.
    pub(super) fn complete(&self, report: &mut Report) {
        report.shown = self.shown.clone();
        if let Some(failure) = &self.timing {
            let mut mismatch = failure.mismatch.clone();
            mismatch.hints = self.timing_hints(failure);
            report.mismatch = Some(mismatch);
        }
        if let Some(failure) = &self.data {
            let other_code = self.across.other_code(failure.config, failure.frame);
            let mut hints = Vec::from_iter(failure.hint.clone());
            hints.extend(other_code.filter(|_| failure.may_be_other_code));
            report.data_hint = (!hints.is_empty()).then(|| hints.join("; "));
        }
    }

    fn timing_hints(&self, failure: &TimingFailure) -> Vec<String> {
        let mut hints = Vec::new();
        for hint in &failure.decode_hints {
            hints.push(self.across.with_warning(hint));
        }
        if failure.mismatch.decode_error.is_some() {
            hints.extend(
                self.across
                    .other_code(failure.config, failure.mismatch.frame),
            );
        }
        if !failure.around_hints.is_empty() {
            match self.across.varying_overhead(failure.config, self.map) {
                Some(hint) => hints.push(hint),
                None => hints.extend(failure.around_hints.clone()),
            }
        }
        hints
    }

    /// Keeps a cycle of the frame's decode.
    #[inline]
    pub(super) fn cycle(&mut self, seen: Seen, is_first: bool, frame: &Frame) {
        let kept = &mut self.seen[frame.place.context];
        if is_first {
            kept.clear();
        }
        let has_room = kept.len() < frame.plan().cycles.len() + KEPT_BEYOND;
        if self.timing.is_none() && has_room {
            kept.push(seen);
        }
    }

    fn config_of(&self, frame: &Frame) -> usize {
        frame.model.unwrap_or(self.configs.len() - 1)
    }

    fn diagnosis(&self, frame: &Frame<'a>) -> Diagnosis<'a> {
        Diagnosis {
            design: &self.configs[self.config_of(frame)].design,
            configs: self.configs,
            probe: &frame.map.probe,
            timescale: self.timescale,
        }
    }

    /// Keeps a frame for the page that shows the check, if it is the first frame or the first that fails.
    fn offer(&mut self, frame: &Frame, has_cycles: bool) {
        let row = &frame.report;
        let is_first_failure = row.has_failed() && !self.shows_failure;
        let is_mismatch = has_cycles && row.timing == Verdict::Fail;
        if self.shown.is_some() && !is_first_failure && !is_mismatch {
            return;
        }
        let config = &self.configs[self.config_of(frame)];
        let has_own_design = !matches!(config.choice, Choice::Others);
        let seen = &self.seen[frame.place.context];
        self.shown = Some(Shown {
            frame: row.frame,
            cycles: if has_cycles { seen.clone() } else { Vec::new() },
            llrs: frame.llrs.as_deref().map(Vec::from),
            design: has_own_design.then(|| config.design.clone()),
        });
        self.shows_failure = row.has_failed();
    }

    /// Notes that the timing of `frame` fails, unless that of an earlier frame has. Returns the failure if it
    /// is this frame's.
    fn timing_failure(&mut self, frame: &Frame) -> Option<&mut TimingFailure> {
        let number = frame.report.frame;
        let config = self.config_of(frame);
        let failure = self.timing.get_or_insert_with(|| TimingFailure {
            mismatch: Mismatch::without_cycles(number),
            config,
            decode_hints: Vec::new(),
            around_hints: Vec::new(),
        });
        (failure.mismatch.frame == number).then_some(failure)
    }

    /// Explains a decode that has ended. If the check stops within the decode, `is_whole` is false. Then only
    /// the cycles so far are shown, since no hint can be drawn from a part of a frame.
    pub(super) fn decode_ends(&mut self, frame: &Frame<'a>, is_whole: bool) -> Result<()> {
        if self.timing.is_some() {
            return Ok(());
        }
        self.offer(frame, true);
        let plan = frame.plan();
        let Some(fault) = &frame.course().decode_fault else {
            return Ok(());
        };
        let mut mismatch = Mismatch::without_cycles(frame.report.frame);
        let mut hints = Vec::new();
        if plan.is_exact() && !frame.is_hidden {
            let seen = &self.seen[frame.place.context];
            let diagnosis = self.diagnosis(frame);
            if is_whole {
                (mismatch, hints) = diagnosis.mismatch(&frame.report, plan, fault.cycle, seen)?;
            } else {
                mismatch.around = diagnosis.around(plan, fault.cycle, seen);
                mismatch.around.retain(|row| row.cycle <= fault.cycle);
            }
            mismatch.decode_error = Some(frame.divergence(fault));
        }
        if let Some(failure) = self.timing_failure(frame) {
            failure.mismatch = mismatch;
            failure.decode_hints = hints;
        }
        Ok(())
    }

    pub(super) fn frame_ends(&mut self, frame: &Frame, model: &mut Model) -> Result<()> {
        let config = self.config_of(frame);
        if frame.map.decoding.is_none() {
            self.offer(frame, false);
        }
        if !frame.is_hidden {
            self.across.add(config, &frame.report, frame.course());
        }
        if frame.report.timing == Verdict::Fail
            && let Some(failure) = self.timing_failure(frame)
            && !frame.is_hidden
            && !frame.came_too_soon
        {
            failure.around_hints = frame_hints(frame.course(), frame.started_on_edge);
        }
        if let Some(failure) = &mut self.data
            && failure.lacks_bits
            && failure.frame + 1 == frame.report.frame
            && frame.course().has_bits_in_lead
        {
            let hint = "more bits come out once the next frame has begun; if they are this frame's, set \
                        bits.overlaps_next_frame in the map";
            failure.hint = Some(hint.into());
            failure.may_be_other_code = false;
        }
        if frame.report.data == Verdict::Fail && self.data.is_none() {
            let has_other_bits = frame.data.as_ref().is_some_and(|data| data.differs());
            self.data = Some(DataFailure {
                frame: frame.report.frame,
                config,
                hint: data_hint(frame, model)?,
                may_be_other_code: has_other_bits && !frame.is_hidden,
                lacks_bits: frame.awaits_bits(),
            });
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
    if !judge.has_wrong_bit() {
        return Ok(None);
    }
    let general = "check llr (widths, overflow, halve_g), tie, the LLR file's sign and order, and `bits` in the map";
    Ok(reference
        .other_reading(llrs, judge)?
        .or(Some(general.into())))
}

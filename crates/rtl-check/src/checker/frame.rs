//! A frame that has begun, with its judges and its row of the report.

use std::sync::Arc;

use sim::Result;
use waveform::dump::Timescale;
use waveform::sampling::Edges;

use crate::judge::{DataJudge, Plan};
use crate::map::Map;
use crate::report::{Divergence, FrameReport, Verdict};
use crate::timeline::{Course, Fault, Moment, Previous, Sighting};
use crate::values::{Recording, ValueJudge};

/// Which frame of which context this is. The frames of a context count from 1.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub(crate) context: usize,
    pub(crate) number: u64,
}

/// A frame that has begun and has not been closed yet.
pub(crate) struct Frame<'a> {
    pub(crate) report: FrameReport,
    pub(crate) place: Place,
    /// The map of the frame's context.
    pub(crate) map: &'a Map,
    timescale: Timescale,
    pub(crate) is_picked: bool,

    /// The frame's course under each config. A `when` of `configs` chooses among them only as the decode
    /// begins, and from then on just one is left.
    courses: Vec<Course<'a>>,
    /// The number of the frame's config, once that is known.
    pub(crate) model: Option<usize>,
    /// What the present edge shows of the frame.
    pub(super) sighting: Sighting,
    /// The first edge after the decode.
    decoded: Option<Moment>,

    /// Whether it has been judged how soon the frame came.
    pub(super) has_arrived: bool,
    /// Whether the frame came before the model could take it. No cost of the frame explains that.
    pub(super) came_too_soon: bool,
    /// Whether the frame holds one of the decoder's places.
    pub(super) has_place: bool,
    /// Whether a gap or a reset has come since the frame began, so that later frames are not held against it.
    pub(super) is_forgotten: bool,

    /// Whether the frame's LLRs have been looked for.
    pub(super) has_llrs: bool,
    pub(crate) llrs: Option<Arc<[f64]>>,
    pub(crate) data: Option<DataJudge>,
    pub(crate) values: Option<ValueJudge<'a>>,
    /// The values that the RTL showed, kept if one of them was wrong.
    pub(crate) recording: Option<Recording>,

    /// Whether the dump hides some of the frame's cycles, so that no count of them holds.
    pub(crate) is_hidden: bool,
    /// Whether start rose in the time step of a clock edge.
    pub(crate) started_on_edge: bool,
}

impl<'a> Frame<'a> {
    /// A frame with one course for each config. The last of `courses` is that of the check's own config.
    pub(super) fn new(
        number: u64,
        place: Place,
        courses: Vec<Course<'a>>,
        map: &'a Map,
        timescale: Timescale,
    ) -> Self {
        Self {
            report: FrameReport {
                frame: number,
                ..FrameReport::default()
            },
            place,
            map,
            timescale,
            is_picked: false,
            courses,
            model: None,
            sighting: Sighting::default(),
            decoded: None,
            has_arrived: false,
            came_too_soon: false,
            has_place: false,
            is_forgotten: false,
            has_llrs: false,
            llrs: None,
            data: None,
            values: None,
            recording: None,
            is_hidden: false,
            started_on_edge: false,
        }
    }

    /// The frame's course. Until the frame has a config, this is its course under the check's own.
    #[inline]
    pub(crate) fn course(&self) -> &Course<'a> {
        &self.courses[self.courses.len() - 1]
    }

    fn course_mut(&mut self) -> &mut Course<'a> {
        let last = self.courses.len() - 1;
        &mut self.courses[last]
    }

    /// The cycles that the model expects of the decode.
    pub(crate) fn plan(&self) -> &Plan {
        &self.course().timeline.decode
    }

    /// Gives the frame config number `model`.
    pub(super) fn choose(&mut self, model: usize) {
        self.model = Some(model);
        self.courses.swap(0, model);
        self.courses.truncate(1);
    }

    /// Sets the frame's own plan. This must happen before the frame's first cycle.
    pub(super) fn expect(&mut self, plan: Arc<Plan>) {
        self.course_mut().timeline.decode = plan;
    }

    pub(super) fn start(&mut self, edges: &Edges) {
        for course in &mut self.courses {
            course.start(edges.number());
        }
        if let (Some(start), Some(sample)) = (&self.map.start, edges.just_after_previous()) {
            self.started_on_edge = start.holds(sample) == Some(true);
        }
    }

    /// Judges what the present edge shows of the frame.
    #[inline]
    pub(super) fn step(&mut self, edges: &Edges) -> Result<()> {
        let mut seen = std::mem::take(&mut self.sighting);
        seen.lacks_bits = !self.has_llrs || self.awaits_bits();
        for course in &mut self.courses {
            course.step(&seen);
        }
        self.take_fault();
        if self.course().is_decoded() && self.map.decoding.is_some() {
            self.decoded.get_or_insert(seen.at);
        }
        if seen.cycle.is_some() && self.values.is_some() {
            self.judge_values(edges)?;
        }
        Ok(())
    }

    fn judge_values(&mut self, edges: &Edges) -> Result<()> {
        let is_in_step = self.course().decode_fault.is_none() && !self.is_hidden;
        let cycle = self.course().cycle_at(edges.number()) as usize;
        let expected = self.plan().cycles.get(cycle.wrapping_sub(1));
        let stage = expected.map(|expected| expected.stage);
        let Some(values) = &mut self.values else {
            return Ok(());
        };
        if !is_in_step {
            values.stop();
        }
        if let Some(mut wrong) = values.cycle(edges, stage)? {
            wrong.time = self.timescale.show(edges.time());
            self.report.data = Verdict::Fail;
            self.report.value_error = Some(Box::new(wrong));
        }
        Ok(())
    }

    /// Ends the decode before the edge `at`, which is in reset.
    pub(super) fn end_decode(&mut self, at: Moment) {
        self.course_mut().end_decode(at);
        self.decoded = Some(at);
    }

    /// Puts the first fault of the course into the report, once it is known which course is the frame's.
    #[inline]
    fn take_fault(&mut self) {
        if self.model.is_some()
            && self.report.timing_error.is_none()
            && let Some(fault) = &self.course().fault
        {
            self.report.timing_error = Some(self.divergence(fault));
            self.report.timing = Verdict::Fail;
        }
    }

    /// Whether the frame gives up its place at this edge, so that another may take it.
    #[inline]
    pub(super) fn leaves_place(&mut self) -> bool {
        let course = self.course();
        let frees_buffer = course.timeline.is_double_buffered && course.has_start();
        // Without `done`, the tail is known only from the model, which may not be that of this frame.
        let tail_is_unknown =
            self.map.done.is_none() && (!self.is_picked || self.report.timing == Verdict::Fail);
        let has_left = if frees_buffer || tail_is_unknown {
            course.is_decoded()
        } else {
            course.is_done()
        };
        has_left && std::mem::take(&mut self.has_place) && !self.is_forgotten
    }

    /// For how many cycles the frame has had its place already when it is first seen.
    pub(super) fn unseen_cycles(&self) -> u64 {
        let timeline = &self.course().timeline;
        if self.map.start.is_some() {
            0
        } else if timeline.is_double_buffered {
            timeline.around.setup
        } else {
            timeline.lead()
        }
    }

    /// This frame as the one before a frame that arrives at `edge`.
    pub(super) fn as_previous(&self, edge: u64) -> Option<Previous> {
        let course = self.course();
        let first_edge = course.first_edge().filter(|_| !self.is_forgotten)?;
        let least_gaps = self.courses.iter().map(|course| course.timeline.least_gap);
        Some(Previous {
            cycles: (edge - first_edge).saturating_sub(course.waiting_cycles),
            least_cycles: least_gaps.min()?,
            is_in_flight: !course.is_timed(),
        })
    }

    pub(crate) fn awaits_bits(&self) -> bool {
        self.data.as_ref().is_some_and(|data| !data.is_complete())
    }

    /// Whether the frame has nothing more to show.
    pub(crate) fn is_complete(&self) -> bool {
        self.course().is_timed() && !self.awaits_bits()
    }

    pub(crate) fn divergence(&self, fault: &Fault) -> Box<Divergence> {
        Box::new(Divergence {
            cycle: fault.cycle,
            time: self.timescale.show(fault.at.time),
            message: fault.message.clone(),
        })
    }

    fn divergence_at(&self, at: Moment, message: &str) -> Box<Divergence> {
        self.divergence(&Fault {
            at,
            cycle: self.course().cycle_at(at.edge),
            message: message.into(),
        })
    }

    /// Fails the frame's timing for a reason that its course cannot see. Only the first fault is kept.
    pub(super) fn fail_timing(&mut self, at: Moment, message: &str) {
        if self.report.timing_error.is_none() {
            self.report.timing = Verdict::Fail;
            self.report.timing_error = Some(self.divergence_at(at, message));
        }
    }

    pub(super) fn fail_data(&mut self, at: Moment, message: &str) {
        if self.report.data_error.is_none() {
            self.report.data = Verdict::Fail;
            self.report.data_error = Some(self.divergence_at(at, message));
        }
    }

    /// Fails a frame that has not ended, when no more of its edges come.
    pub(super) fn cut_short(&mut self, at: Moment, reason: &str) {
        // A frame without a config is at fault only if it is so under every config.
        if self.courses.iter().all(|course| course.fault.is_some()) {
            self.model.get_or_insert(self.courses.len() - 1);
            self.take_fault();
        }
        self.fail_timing(at, reason);
    }

    /// Fails the frame if some of its bits have not come out, since no more will. `now` is the newest edge.
    pub(super) fn end_bits(&mut self, now: Moment) {
        if let Some(Err(message)) = self.data.as_ref().map(DataJudge::end) {
            self.fail_data(self.decoded.unwrap_or(now), &message);
        }
    }

    /// Fails whatever of the frame is unfinished when the dump stops showing it.
    pub(super) fn hide(&mut self, at: Moment, gap: &str) {
        let message = format!("{gap}, so part of the frame is not seen");
        if !self.course().is_timed() {
            self.is_hidden = true;
            self.fail_timing(at, &message);
        }
        if self.awaits_bits() {
            self.fail_data(at, &message);
        }
    }

    /// Puts the expected and the measured numbers of cycles into the frame's report.
    pub(crate) fn measure(&mut self) {
        let course = &self.courses[self.courses.len() - 1];
        let plan = &course.timeline.decode;
        let overhead = course.timeline.lead() + course.queued_cycles + course.timeline.tail();
        let sees_decode = self.map.decoding.is_some();
        let counted_overhead = if sees_decode { 0 } else { overhead };

        let report = &mut self.report;
        report.expected_cycles = plan.bounds.end() + counted_overhead;
        report.least_cycles = (!plan.is_exact()).then(|| plan.bounds.start() + counted_overhead);
        if self.map.start.is_some() {
            report.expected_start_to_done = Some(plan.bounds.end() + overhead);
        }
        // A frame that only keeps within bounds has not been shown to agree.
        if report.timing_error.is_none() && plan.is_exact() {
            report.timing = Verdict::Pass;
        }
        if self.is_hidden {
            return;
        }
        report.waiting_cycles = course.waiting_cycles;
        report.measured_start_to_done = course.start_to_done();
        report.measured_cycles = if sees_decode {
            course.decode_cycles()
        } else {
            course.start_to_done()
        };
    }
}

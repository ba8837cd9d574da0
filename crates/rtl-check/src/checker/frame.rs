//! A frame that has begun, with its judges and its row of the report.

use std::sync::Arc;

use waveform::dump::{Time, Timescale};

use crate::judge::{DataJudge, Plan, TimingJudge};
use crate::map::Map;
use crate::report::{Divergence, FrameReport, Verdict};
use crate::values::{Recording, ValueJudge, WrongValue};

/// An edge of the dump.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moment {
    pub(crate) edge: u64,
    pub(crate) time: Time,
}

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
    pub(crate) timescale: Timescale,
    pub(crate) is_picked: bool,
    pub(crate) timing: TimingJudge<'a>,
    /// The number of the frame's config, once that is known.
    pub(crate) model: Option<usize>,
    /// Whether the frame's LLRs have been looked for.
    pub(crate) has_inputs: bool,
    pub(crate) llrs: Option<Arc<[f64]>>,
    pub(crate) data: Option<DataJudge>,
    pub(crate) values: Option<ValueJudge<'a>>,
    /// The values that the RTL showed, kept if one of them was wrong.
    pub(crate) recording: Option<Recording>,
    /// The first edge after the decode.
    pub(crate) decoded: Option<Moment>,
    /// Whether the dump hides some of the frame's cycles, so that no count of them holds.
    pub(crate) is_hidden: bool,
    /// Whether start rose in the time step of a clock edge.
    pub(crate) started_on_edge: bool,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        number: u64,
        place: Place,
        plan: Arc<Plan>,
        map: &'a Map,
        timescale: Timescale,
    ) -> Self {
        let mut frame = Self {
            report: FrameReport {
                frame: number,
                ..FrameReport::default()
            },
            place,
            map,
            timescale,
            is_picked: false,
            timing: TimingJudge::new(plan.clone(), &map.probe),
            data: None,
            llrs: None,
            model: None,
            has_inputs: false,
            values: None,
            recording: None,
            decoded: None,
            is_hidden: false,
            started_on_edge: false,
        };

        frame.expect(plan);
        frame
    }

    /// Sets the plan that the frame is held against. This must happen before the frame's first cycle.
    pub(crate) fn expect(&mut self, plan: Arc<Plan>) {
        let counted_overhead = if self.map.decoding.is_some() {
            0
        } else {
            plan.overhead
        };
        let report = &mut self.report;
        report.expected_cycles = plan.bounds.end() + counted_overhead;
        report.least_cycles = (!plan.is_exact()).then(|| plan.bounds.start() + counted_overhead);
        report.expected_start_to_done = self
            .map
            .start
            .as_ref()
            .map(|_| plan.bounds.end() + plan.overhead);
        // A frame that only keeps within bounds has not been shown to agree.
        if report.timing_error.is_none() {
            report.timing = if plan.is_exact() {
                Verdict::Pass
            } else {
                Verdict::NotChecked
            };
        }
        self.timing.plan = plan;
    }

    /// Adds to the expected cycles the wait of a double buffer: once a frame is loaded, it waits
    /// until the frame before it is done.
    pub(crate) fn wait_for(&mut self, earlier_done: u64, loading: u64) {
        let waited = self.timing.wait_for(earlier_done, loading);
        let report = &mut self.report;
        report.expected_start_to_done = report.expected_start_to_done.map(|cycles| cycles + waited);
        if self.map.decoding.is_none() {
            report.expected_cycles += waited;
            report.least_cycles = report.least_cycles.map(|cycles| cycles + waited);
        }
    }

    /// Whether all that the map can show of the frame's timing has been seen.
    pub(crate) fn is_timed(&self) -> bool {
        (self.map.decoding.is_none() || self.decoded.is_some())
            && (self.map.done.is_none() || self.timing.is_done())
    }

    pub(crate) fn awaits_bits(&self) -> bool {
        self.data.as_ref().is_some_and(|data| !data.is_complete())
    }

    /// Whether the frame has nothing more to show.
    pub(crate) fn is_complete(&self) -> bool {
        self.is_timed() && !self.awaits_bits()
    }

    fn divergence(&self, at: Moment, message: &str) -> Box<Divergence> {
        Box::new(Divergence {
            cycle: self.timing.cycle_at(at.edge),
            time: self.timescale.show(at.time),
            message: message.into(),
        })
    }

    /// Fails the frame's timing. Only the first fault is kept.
    pub(crate) fn fail_timing(&mut self, at: Moment, message: &str) {
        if self.report.timing_error.is_none() {
            self.report.timing = Verdict::Fail;
            if let Some(values) = &mut self.values {
                values.stop();
            }
            self.report.timing_error = Some(self.divergence(at, message));
        }
    }

    pub(crate) fn fail_data(&mut self, at: Moment, message: &str) {
        if self.report.data_error.is_none() {
            self.report.data = Verdict::Fail;
            self.report.data_error = Some(self.divergence(at, message));
        }
    }

    pub(crate) fn fail_value(&mut self, at: Moment, mut wrong: WrongValue) {
        wrong.time = self.timescale.show(at.time);
        self.report.data = Verdict::Fail;
        self.report.value_error = Some(Box::new(wrong));
    }

    /// Fails whatever of the frame is unfinished when the dump stops showing it. Returns whether
    /// anything was unfinished.
    pub(crate) fn hide(&mut self, at: Moment, gap: &str) -> bool {
        let hides_timing = !self.is_timed();
        let hides_bits = self.awaits_bits();
        let message = format!("{gap}, so part of the frame is not seen");
        if hides_timing {
            self.is_hidden = true;
            self.fail_timing(at, &message);
        }
        if hides_bits {
            self.fail_data(at, &message);
        }
        hides_timing || hides_bits
    }

    /// Puts the measured numbers of cycles into the frame's report.
    pub(crate) fn measure(&mut self) {
        if self.is_hidden {
            return;
        }
        self.report.measured_start_to_done = self.timing.start_to_done();
        self.report.measured_cycles = match self.map.decoding {
            Some(_) => self.timing.decode_cycles(),
            None => self.timing.start_to_done(),
        };
    }
}

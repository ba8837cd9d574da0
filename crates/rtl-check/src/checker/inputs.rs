//! Gives a frame its config and its LLRs, and with them its plan and its judges.

use std::sync::Arc;

use files::{Stop, bail};
use hw_model::Turn;
use sim::Result;
use waveform::sampling::Edges;

use super::edges::Checker;
use super::frame::{Frame, Place};
use crate::configs::Choice;
use crate::report::Verdict;
use crate::values::ValueJudge;

impl Checker<'_> {
    pub(super) fn begin(&mut self, place: Place, edges: &Edges) -> Result<()> {
        Stop::check()?;
        if self.open.len() == self.max_open_frames {
            bail!(
                "over {} frames have begun and not ended; check start, done and bits in the map",
                self.max_open_frames
            );
        }
        self.frames_begun += 1;
        let map = &self.setup.maps[place.context];
        let own_model = self.models.len() - 1;
        let plan = self.models[own_model].planner.plan(None)?;
        let mut frame = Frame::new(self.frames_begun, place, plan, map, self.setup.timescale);
        frame.is_picked = self.setup.options.picks(self.frames_begun);
        self.open.push_back(frame);

        // What the dump or the testbench says of a frame may be there only once that is loaded.
        let index = self.open.len() - 1;
        if map.decoding.is_none() || map.config_conditions.iter().all(Option::is_none) {
            self.choose_model(index, edges)?;
            if !self.takes_llrs_from_dump() && !self.setup.feed.gives_llrs() {
                self.find_inputs(index)?;
            }
        }
        Ok(())
    }

    pub(super) fn takes_llrs_from_dump(&self) -> bool {
        self.setup.maps[0].llrs.is_some() && !self.setup.options.has_llrs() && !self.given.is_used()
    }

    pub(super) fn follow_llrs(&mut self, edges: &Edges) {
        for (map, queue) in self.setup.maps.iter().zip(&mut self.llr_queues) {
            if let Some(port) = &map.llrs {
                queue.follow(port, edges);
            }
        }
    }

    pub(super) fn choose_model(&mut self, index: usize, edges: &Edges) -> Result<()> {
        let frame = &mut self.open[index];
        if frame.model.is_some() {
            return Ok(());
        }
        for (number, model) in self.models.iter_mut().enumerate() {
            let is_own = match &model.config.choice {
                Choice::Numbers(frames) => Some(frames.contains(frame.report.frame)),
                Choice::Condition(entry) => frame.map.config_conditions[*entry]
                    .as_ref()
                    .and_then(|condition| condition.holds(edges)),
                Choice::Others => Some(true),
            };
            if is_own.is_none() {
                frame.fail_timing(
                    self.now,
                    "a `when` of `configs` is X or Z as the frame begins",
                );
            }
            if is_own == Some(true) {
                frame.model = Some(number);
                frame.expect(model.planner.plan(None)?);
                if self.setup.configs.all.len() > 1 {
                    frame.report.config = Some(model.design().name().into());
                }
                break;
            }
        }
        Ok(())
    }

    /// The index of a frame's model. A frame that has ended before it could choose gets the model
    /// of the check's own config.
    pub(super) fn model_of(&self, frame: &Frame) -> usize {
        frame.model.unwrap_or(self.models.len() - 1)
    }

    /// Finds the LLRs of the open frame `index`. Returns `Ok(None)` if no LLRs are given, or none are needed.
    fn llrs_of(&mut self, index: usize) -> std::result::Result<Option<Arc<[f64]>>, String> {
        let frame = &self.open[index];
        let config = self.models[self.model_of(frame)].config;
        if self.takes_llrs_from_dump() {
            let context = if frame.map.llrs.is_some() {
                frame.place.context
            } else {
                0
            };
            let Some(port) = &self.setup.maps[context].llrs else {
                return Ok(None);
            };
            let architecture = config.design.architecture();
            let loads_ahead =
                architecture.in_flight.is_some() || architecture.frame.double_buffered;
            let takes_all = frame.map.decoding.is_some() && !loads_ahead;
            let llrs = self.llr_queues[context].take(port, &config.design, takes_all);
            return if frame.is_picked {
                llrs.map(|llrs| Some(llrs.into()))
            } else {
                Ok(None)
            };
        }

        if self.setup.feed.gives_llrs() {
            let length = config.design.length().get() as usize;
            return match self.given.take(frame.report.frame) {
        Some(llrs) if llrs.len() == length => Ok(Some(llrs)),
        Some(llrs) => Err(format!("the testbench gave {} LLRs for this frame, and its N is {length}", llrs.len())),
        None => Err("the testbench gave no LLRs for this frame; give them before its decode, map `llrs`, or check the timing only".into()),
    };
        }

        let length = config.design.length().get();
        let model = self.model_of(frame);
        let lines = &self.setup.configs.llr_lines;
        lines.take(&mut self.lines_taken, model, length, frame.is_picked)
    }

    pub(super) fn find_inputs(&mut self, index: usize) -> Result<()> {
        if std::mem::replace(&mut self.open[index].has_inputs, true) {
            return Ok(());
        }
        let llrs = self.llrs_of(index);
        let bits_overlap = self.bits_overlap();
        let model = self.model_of(&self.open[index]);
        let model = &mut self.models[model];
        let frame = &mut self.open[index];
        frame.llrs = llrs.unwrap_or_else(|message| {
            frame.fail_data(self.now, &message);
            None
        });
        if model.design().architecture().depends_on_data() {
            frame.expect(model.planner.plan(frame.llrs.as_deref())?);
        }
        match (&mut model.reference, &frame.llrs) {
            (Some(reference), Some(llrs)) => {
                frame.data = Some(reference.judge(llrs)?);
                frame.report.data = Verdict::Pass;
            }
            (Some(reference), None) if bits_overlap && !frame.is_picked => {
                frame.data = Some(reference.counter())
            }
            _ => {}
        }
        Ok(())
    }

    /// Gives a frame its turn on the PEs and its judge of values. The frame's first decode cycle
    /// ends at `edge`.
    pub(super) fn take_turn(&mut self, index: usize, edge: u64) -> Result<()> {
        let model = self.model_of(&self.open[index]);
        let model = &mut self.models[model];
        let frame = &mut self.open[index];
        let mut turn = Turn::default();
        if let Some((plan, own_turn)) = model.planner.plan_in_turn(edge)? {
            frame.expect(plan);
            turn = own_turn;
        }
        let probes = &frame.map.values;
        if let Some(llrs) = frame
            .llrs
            .clone()
            .filter(|_| !probes.is_empty() && !frame.is_hidden)
        {
            frame.values = Some(ValueJudge::new(
                model.design(),
                model.machine()?,
                probes,
                llrs,
                turn,
            )?);
            frame.report.data = frame.report.data.max(Verdict::Pass);
        }
        Ok(())
    }

    pub(super) fn end_values(&mut self, index: usize) {
        let model = self.model_of(&self.open[index]);
        let frame = &mut self.open[index];
        if let Some(values) = frame.values.take() {
            let (machine, coverage, recording) = values.finish();
            self.models[model].spare_machines.push(machine);
            self.findings.cover(&coverage);
            frame.recording = recording.filter(|_| frame.report.value_error.is_some());
        }
    }
}

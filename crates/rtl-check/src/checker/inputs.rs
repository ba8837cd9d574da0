//! Gives a frame its config and its LLRs, and with them its plan and its judges of data.

use std::sync::Arc;

use hw_model::Turn;
use sim::Result;
use waveform::sampling::Edges;

use super::findings::Findings;
use super::frame::Frame;
use super::given::GivenLlrs;
use super::model::Model;
use super::setup::Setup;
use crate::configs::Choice;
use crate::llr_lines::LinesTaken;
use crate::map::{LlrQueue, Map};
use crate::report::Verdict;
use crate::timeline::{Course, Moment, Timeline};
use crate::values::ValueJudge;

/// The LLRs of a frame, or `None` if none are given or needed. An error says why they are missing.
type FoundLlrs = std::result::Result<Option<Arc<[f64]>>, String>;

/// The models of a check, and the three sources of LLRs: the RTL's port, the testbench, and a file.
pub(crate) struct Inputs<'a> {
    setup: Setup<'a>,
    /// The model of each config. The last is that of the check's own.
    models: Vec<Model<'a>>,
    /// For each context, the LLRs that have been seen on the RTL's port.
    pub(super) llr_queues: Vec<LlrQueue>,
    /// Whether a frame has found too few or too many LLRs on the port. What is left over then means nothing.
    pub(super) is_out_of_step: bool,
    pub(crate) given: GivenLlrs,
    lines_taken: LinesTaken,
}

impl<'a> Inputs<'a> {
    pub(super) fn new(setup: Setup<'a>) -> Result<Self> {
        let mut models = Vec::new();
        for config in &setup.configs.all {
            models.push(Model::new(config, &setup.maps[0])?);
        }
        Ok(Self {
            setup,
            models,
            llr_queues: vec![LlrQueue::default(); setup.maps.len()],
            is_out_of_step: false,
            given: GivenLlrs::default(),
            lines_taken: LinesTaken::default(),
        })
    }

    /// The timeline of a frame of the check's own config.
    pub(super) fn own_timeline(&self) -> &Timeline {
        &self.models[self.models.len() - 1].timeline
    }

    /// A fresh course for each config.
    pub(super) fn courses(&self, map: &'a Map) -> Vec<Course<'a>> {
        let course = |model: &Model| Course::new(model.timeline.clone(), map);
        self.models.iter().map(course).collect()
    }

    /// The number of a frame's model. A frame that has not chosen one has that of the check's own config.
    fn number_of_model(&self, frame: &Frame) -> usize {
        frame.model.unwrap_or(self.models.len() - 1)
    }

    fn model_of(&self, frame: &Frame) -> &Model<'a> {
        &self.models[self.number_of_model(frame)]
    }

    pub(super) fn model_mut(&mut self, frame: &Frame) -> &mut Model<'a> {
        let number = self.number_of_model(frame);
        &mut self.models[number]
    }

    /// Forgets the frames and the LLRs so far, after a reset or a gap.
    pub(super) fn forget(&mut self) {
        for model in &mut self.models {
            model.planner.forget();
        }
        self.llr_queues.fill(LlrQueue::default());
    }

    /// Whether the frames' LLRs are those that the map's `llrs` show.
    pub(super) fn reads_port(&self) -> bool {
        self.setup.maps[0].llrs.is_some() && !self.setup.options.has_llrs() && !self.given.is_used()
    }

    /// Whether `queue` has enough LLRs for a frame of any config.
    pub(super) fn holds_whole_frame(&self, queue: &LlrQueue) -> bool {
        let mut lengths = self
            .models
            .iter()
            .map(|model| model.design().length().get());
        lengths.all(|length| queue.count() >= length)
    }

    /// The context on whose port `frame` is loaded.
    fn loading_context(frame: &Frame) -> usize {
        if frame.map.llrs.is_some() {
            frame.place.context
        } else {
            0
        }
    }

    /// Gives a frame that begins whatever is known of it already. What the dump or the testbench says of a
    /// frame may be there only once the frame is loaded.
    pub(super) fn prepare_frame(&mut self, frame: &mut Frame<'a>, edges: &Edges) -> Result<()> {
        let map = frame.map;
        if map.decoding.is_none() || map.config_conditions.iter().all(Option::is_none) {
            self.choose_model(frame, edges);
            if !self.reads_port() && !self.setup.feed.gives_llrs() {
                self.find_llrs(frame, Moment::of(edges))?;
            }
        }
        Ok(())
    }

    pub(super) fn choose_model(&self, frame: &mut Frame, edges: &Edges) {
        if frame.model.is_some() {
            return;
        }
        for (number, model) in self.models.iter().enumerate() {
            let is_own = match &model.config.choice {
                Choice::Numbers(frames) => Some(frames.contains(frame.report.frame)),
                Choice::Condition(entry) => frame.map.config_conditions[*entry]
                    .as_ref()
                    .and_then(|condition| condition.holds(edges)),
                Choice::Others => Some(true),
            };
            if is_own.is_none() {
                let message = "a `when` of `configs` is X or Z as the frame begins";
                frame.fail_timing(Moment::of(edges), message);
            }
            if is_own == Some(true) {
                frame.choose(number);
                if self.models.len() > 1 {
                    frame.report.config = Some(model.design().name().into());
                }
                return;
            }
        }
    }

    fn llrs_from_port(&mut self, frame: &Frame) -> FoundLlrs {
        let context = Self::loading_context(frame);
        let Some(port) = &self.setup.maps[context].llrs else {
            return Ok(None);
        };
        let design = self.model_of(frame).design();
        let timeline = &frame.course().timeline;
        // Behind a decode that takes no cycle, the next frame's first word may be in at this very edge.
        let takes_all = !timeline.loads_ahead && *timeline.decode.bounds.end() > 0;
        let llrs = self.llr_queues[context].take(port, design, takes_all);
        if !frame.is_picked {
            return Ok(None);
        }
        self.is_out_of_step |= llrs.is_err();
        Ok(Some(llrs?.into()))
    }

    fn llrs_from_testbench(&mut self, frame: &Frame) -> FoundLlrs {
        let length = self.model_of(frame).design().length().get() as usize;
        let Some(llrs) = self.given.take(frame.report.frame) else {
            return Err(
                "the testbench gave no LLRs for this frame; give them before its decode, map \
                        `llrs`, or check the timing only"
                    .into(),
            );
        };
        if llrs.len() != length {
            return Err(format!(
                "the testbench gave {} LLRs for this frame, and its N is {length}",
                llrs.len()
            ));
        }
        Ok(Some(llrs))
    }

    fn llrs_from_file(&mut self, frame: &Frame) -> FoundLlrs {
        let length = self.model_of(frame).design().length().get();
        let model = self.number_of_model(frame);
        let lines = &self.setup.configs.llr_lines;
        lines.take(&mut self.lines_taken, model, length, frame.is_picked)
    }

    /// Finds the frame's LLRs, and with them its cycles and its bits. Only the first call does anything.
    pub(super) fn find_llrs(&mut self, frame: &mut Frame, now: Moment) -> Result<()> {
        if std::mem::replace(&mut frame.has_llrs, true) {
            return Ok(());
        }
        let found = if self.reads_port() {
            self.llrs_from_port(frame)
        } else if self.setup.feed.gives_llrs() {
            self.llrs_from_testbench(frame)
        } else {
            self.llrs_from_file(frame)
        };
        match found {
            Ok(llrs) => frame.llrs = llrs,
            Err(message) => frame.fail_data(now, &message),
        }

        let model = self.model_mut(frame);
        if model.design().architecture().depends_on_data() {
            frame.expect(model.planner.plan(frame.llrs.as_deref())?);
        }
        if let Some(reference) = &mut model.reference {
            frame.data = Some(reference.judge(frame.llrs.as_deref())?);
            if frame.llrs.is_some() {
                frame.report.data = frame.report.data.max(Verdict::Pass);
            }
        }
        Ok(())
    }

    /// Gives a frame its own plan and its judge of values. `now` ends the first cycle of its decode.
    pub(super) fn prepare_decode(&mut self, frame: &mut Frame<'a>, now: Moment) -> Result<()> {
        // A testbench cannot know when the model begins a decode that the map does not show. So its LLRs may
        // come as late as the bits, unless the cycles need them.
        let depends_on_data = self
            .model_of(frame)
            .design()
            .architecture()
            .depends_on_data();
        if frame.map.decoding.is_some() || self.reads_port() || depends_on_data {
            self.find_llrs(frame, now)?;
        }

        let model = self.model_mut(frame);
        let mut turn = Turn::default();
        if let Some((plan, own_turn)) = model.planner.plan_in_turn(now.edge)? {
            frame.expect(plan);
            turn = own_turn;
        }
        let probes = &frame.map.values;
        if let Some(llrs) = frame.llrs.clone()
            && !probes.is_empty()
            && !frame.is_hidden
        {
            let judge = ValueJudge::new(model.design(), model.machine()?, probes, llrs, turn)?;
            frame.values = Some(judge);
            frame.report.data = frame.report.data.max(Verdict::Pass);
        }
        Ok(())
    }

    /// Takes back the machine that has judged the frame's values, and tells `findings` how many it saw.
    pub(super) fn end_values(&mut self, frame: &mut Frame<'a>, findings: &mut Findings) {
        if let Some(values) = frame.values.take() {
            let (machine, coverage, recording) = values.finish();
            self.model_mut(frame).spare_machines.push(machine);
            findings.cover(&coverage);
            frame.recording = recording.filter(|_| frame.report.value_error.is_some());
        }
    }
}

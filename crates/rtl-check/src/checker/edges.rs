//! Follows the frames from edge to edge, and has their timing judged.

use std::collections::VecDeque;

use hw_model::{Flight, FrameCycles};
use sim::{Design, Result};
use waveform::dump::{Time, Timescale};
use waveform::sampling::{Cause, Edges, Gap, Observer, Sampling};

use super::feed::Feed;
use super::findings::Findings;
use super::frame::{Frame, Moment, Place};
use super::given::GivenLlrs;
use super::model::Model;
use crate::configs::Configs;
use crate::judge::{Event, FrameFinder, OverlapJudge};
use crate::llr_lines::LinesTaken;
use crate::map::{LlrQueue, Map};
use crate::options::Options;

/// The most frames that may be open at once, so that start pulses which never lead to a done cannot
/// fill the memory.
const MAX_UNENDED_FRAMES: usize = 1024;

/// What stays the same throughout a check.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) design: &'a Design,
    /// The map of each context.
    pub(crate) maps: &'a [Map],
    pub(crate) options: &'a Options,
    pub(crate) configs: &'a Configs,
    pub(crate) timescale: Timescale,
    pub(crate) feed: Feed,
}

/// Follows every frame of a dump or a testbench, and hands its edges to its judges.
pub(crate) struct Checker<'a> {
    pub(super) setup: Setup<'a>,
    /// The model of each config.
    pub(super) models: Vec<Model<'a>>,
    /// For each context, the LLRs that have been seen on the RTL's port.
    pub(super) llr_queues: Vec<LlrQueue>,
    pub(crate) given: GivenLlrs,
    /// For each context, the finder of its frames.
    finders: Vec<FrameFinder>,
    /// The judge of overlapping frames. It exists only if the model has several frames in flight.
    overlap: Option<OverlapJudge>,
    /// The cycles around a decode.
    around: FrameCycles,
    pub(super) max_open_frames: usize,
    pub(super) frames_begun: u64,
    /// The edge of the newest done.
    pub(super) last_done: Option<u64>,
    /// The events of the present edge.
    events: Vec<Event>,
    pub(super) now: Moment,
    /// The frames that may still have something to show, oldest first.
    pub(super) open: VecDeque<Frame<'a>>,
    pub(super) lines_taken: LinesTaken,
    /// The description of the newest gap, kept until a frame has begun after it.
    last_gap: Option<String>,
    /// The time before a testbench began to show its signals. It is kept until the first edge.
    late_start: Option<Gap>,
    reset_was_known: bool,
    reset_unknown_since: Option<Time>,
    pub(crate) findings: Findings,
}

impl Observer for Checker<'_> {
    fn edge(&mut self, edges: &Edges) -> files::Result<()> {
        let maps = self.setup.maps;
        // A scoreboard may be opened at any time between decodes.
        if let Some(gap) = self.late_start.take()
            && maps
                .iter()
                .any(|map| map.levels(edges).decoding == Some(true))
        {
            self.hide(gap);
        }
        self.now = Moment {
            edge: edges.number(),
            time: edges.time(),
        };
        let Some(is_reset) = maps[0].is_reset(edges) else {
            self.reset_is_unknown(edges);
            return Ok(());
        };
        self.reset_was_known = true;
        self.end_unknown_reset(Some(self.now.time));
        if is_reset {
            return Ok(self.reset(edges)?);
        }

        if self.takes_llrs_from_dump() {
            self.follow_llrs(edges);
        }
        let mut events = std::mem::take(&mut self.events);
        for (context, map) in maps.iter().enumerate() {
            self.finders[context].edge(map.levels(edges), &mut events);
            for event in events.drain(..) {
                self.event(context, event, edges)?;
            }
        }
        self.events = events;
        for context in 0..maps.len() {
            self.take_bits(context, edges)?;
        }
        Ok(self.close_finished()?)
    }

    fn gap(&mut self, gap: Gap) {
        if gap.cause == Cause::NotBegun && self.setup.feed != Feed::Dump {
            self.late_start = Some(gap);
        } else {
            self.hide(gap);
        }
    }
}

impl<'a> Checker<'a> {
    /// Fails whatever may have happened in `gap`.
    fn hide(&mut self, gap: Gap) {
        let text = gap.describe(self.setup.timescale);
        let at = Moment {
            edge: self.now.edge + 1,
            time: gap.from,
        };
        for frame in &mut self.open {
            frame.hide(at, &text);
        }
        self.findings.gap(&text);
        self.lose_track();
        self.last_gap = Some(text);
    }

    pub(crate) fn new(setup: Setup<'a>, findings: Findings) -> Result<Self> {
        let has_llrs =
            setup.options.has_llrs() || setup.feed.gives_llrs() || setup.maps[0].llrs.is_some();
        let checked_bits = setup.maps[0].bits.as_ref().filter(|_| has_llrs);
        let models = setup
            .configs
            .all
            .iter()
            .map(|config| Model::new(config, checked_bits));
        let design = setup.design;
        let flight = design.flight()?;
        let frames_in_flight = flight.as_ref().map_or(1, Flight::frames);
        let finder = |_| FrameFinder::new(design.architecture().is_unrolled());
        let mut checker = Self {
            setup,
            models: models.collect::<Result<_>>()?,
            llr_queues: vec![LlrQueue::default(); setup.maps.len()],
            given: GivenLlrs::default(),
            finders: setup.maps.iter().map(finder).collect(),
            overlap: flight.map(|flight| OverlapJudge::new(flight.least_gap(), frames_in_flight)),
            around: design
                .architecture()
                .frame
                .cycles(design.length().get(), 0, 0),
            max_open_frames: MAX_UNENDED_FRAMES + frames_in_flight as usize - 1,
            frames_begun: 0,
            last_done: None,
            events: Vec::new(),
            now: Moment::default(),
            open: VecDeque::new(),
            lines_taken: LinesTaken::default(),
            last_gap: None,
            late_start: None,
            reset_was_known: false,
            reset_unknown_since: None,
            findings,
        };
        // A capture begins at any time, perhaps within a frame.
        if let Sampling::Period(_) = setup.maps[0].sampling {
            checker.lose_track();
        }
        Ok(checker)
    }

    /// Notes that the dump does not show the time before the next edge.
    fn lose_track(&mut self) {
        self.finders.iter_mut().for_each(FrameFinder::gap);
        self.forget_earlier_frames();
    }

    fn forget_earlier_frames(&mut self) {
        self.models
            .iter_mut()
            .for_each(|model| model.planner.forget());
        self.llr_queues.fill(LlrQueue::default());
        self.last_done = None;
        if let Some(overlap) = &mut self.overlap {
            overlap.forget();
        }
    }

    /// Ends the dump, and returns how many frames there were.
    pub(crate) fn finish(&mut self) -> Result<u64> {
        self.end_unknown_reset(None);
        self.close_all(self.setup.feed.early_end())?;
        if let Some(overlap) = &self.overlap {
            self.findings
                .not_checked(overlap.unchecked(self.setup.design.architecture().is_unrolled()));
        }
        Ok(self.frames_begun)
    }

    fn reset_is_unknown(&mut self, edges: &Edges) {
        self.lose_track();
        // An expression with $future is unknown at the very end of any dump.
        if self.reset_was_known && !edges.is_near_end() {
            self.reset_unknown_since.get_or_insert(self.now.time);
        }
    }

    #[inline]
    fn end_unknown_reset(&mut self, to: Option<Time>) {
        if let Some(from) = self.reset_unknown_since.take() {
            self.gap(Gap {
                cause: Cause::ResetUnknown,
                from,
                to,
            });
        }
    }

    fn reset(&mut self, edges: &Edges) -> Result<()> {
        for (context, map) in self.setup.maps.iter().enumerate() {
            // A reset may come in the very cycle after a decode.
            if let Some(number) = self.finders[context].decoding_frame() {
                let index = self.index_of(context, number);
                if self.open[index].timing.should_end_at(self.now.edge) {
                    self.end_decode(index)?;
                }
            }
            self.finders[context].reset(map.levels(edges));
        }
        self.forget_earlier_frames();
        self.last_gap = None;
        if self.setup.feed != Feed::Dump {
            self.drop_unfinished();
        }
        self.close_all("a reset ends the frame early")
    }

    /// Drops the frames that a reset cuts short. A testbench resets in the middle of a frame on
    /// purpose, so that is no fault.
    fn drop_unfinished(&mut self) {
        self.given.reset(self.frames_begun);
        for index in (0..self.open.len()).rev() {
            let frame = &self.open[index];
            if !frame.is_complete() && !frame.report.has_failed() {
                self.end_values(index);
                self.open.remove(index);
                self.findings.frame_is_reset();
            }
        }
    }

    /// The index in `open` of a frame of `context`. A frame stays open for as long as its finder can name it.
    #[inline]
    fn index_of(&self, context: usize, number: u64) -> usize {
        if self.finders.len() == 1 {
            return (number - self.open[0].place.number) as usize;
        }
        let place = Place { context, number };
        let index = self.open.iter().rposition(|frame| frame.place == place);
        index.expect("the frame is open")
    }

    #[inline]
    fn event(&mut self, context: usize, event: Event, edges: &Edges) -> Result<()> {
        let index = |number| self.index_of(context, number);
        match event {
            Event::Begin(number) => self.begin(Place { context, number }, edges)?,
            Event::Start(number) => self.start(index(number), edges)?,
            Event::Cycle(number) => self.cycle(index(number), edges)?,
            Event::DecodeEnd(number) => self.end_decode(index(number))?,
            Event::Done(number) => self.done(index(number))?,
            Event::StrayDone => self.problem("`done` rises without a frame that has started"),
            Event::AlreadyRunning(number) => self.hide_beginning(index(number)),
            Event::RoseFromUnknown(number, name) => {
                let index = index(number);
                let frame = &mut self.open[index];
                frame.is_hidden = true;
                frame.fail_timing(
                    self.now,
                    &format!("`{name}` is X or Z before it rises, so it may have risen sooner"),
                );
            }
            Event::Unknown(name) => self.unknown(name, edges),
        }
        Ok(())
    }

    fn problem(&mut self, message: &str) {
        self.findings.problem(message, self.now.time);
    }

    fn unknown(&mut self, name: &str, edges: &Edges) {
        let is_busy = self
            .open
            .iter()
            .any(|frame| frame.is_picked && !frame.is_timed());
        // An expression with $future is unknown at the very end of any dump.
        if is_busy || self.frames_begun > 0 && !edges.is_near_end() {
            self.problem(&format!("`{name}` is X or Z outside reset"));
        }
    }

    fn hide_beginning(&mut self, index: usize) {
        let gap = self
            .last_gap
            .take()
            .unwrap_or("the frame is under way at the first sample".into());
        self.open[index].hide(self.now, &gap);
    }

    fn start(&mut self, index: usize, edges: &Edges) -> Result<()> {
        self.last_gap = None;
        let frame = &mut self.open[index];
        let map = frame.map;
        let start = map.start.as_ref().zip(edges.just_after_previous());
        frame.timing.start(edges.number());
        frame.started_on_edge =
            start.is_some_and(|(start, sample)| start.holds(sample) == Some(true));
        self.judge_overlap(index);
        if map.decoding.is_none() {
            let FrameCycles {
                start, load, setup, ..
            } = self.around;
            self.take_turn(index, self.now.edge + start + load + setup)?;
        }
        Ok(())
    }

    fn judge_overlap(&mut self, index: usize) {
        let Some(overlap) = &mut self.overlap else {
            return;
        };
        let frames = self
            .open
            .iter()
            .filter(|frame| !frame.timing.is_done() && !frame.is_timed())
            .count();
        if let Err(message) = overlap.start(self.now.edge, frames as u64) {
            self.open[index].fail_timing(self.now, &message);
        }
    }

    fn done(&mut self, index: usize) -> Result<()> {
        self.find_inputs(index)?;
        let design = self.models[self.model_of(&self.open[index])].design();
        let around = &design.architecture().frame;
        let frame = &mut self.open[index];
        if let Some(earlier_done) = self.last_done.replace(self.now.edge)
            && around.double_buffered
        {
            let FrameCycles { start, load, .. } = around.cycles(design.length().get(), 0, 0);
            frame.wait_for(earlier_done, start + load);
        }
        if let Err(message) = frame.timing.done(self.now.edge) {
            frame.fail_timing(self.now, &message);
        }
        Ok(())
    }

    #[inline]
    fn cycle(&mut self, index: usize, edges: &Edges) -> Result<()> {
        let map = self.open[index].map;
        let is_first = !self.open[index].timing.is_decoding();
        let lacks_start = is_first && map.start.is_some() && !self.open[index].timing.has_start();
        if lacks_start && self.last_gap.is_some() {
            self.hide_beginning(index);
        }
        if is_first {
            self.choose_model(index, edges)?;
            self.find_inputs(index)?;
            self.take_turn(index, self.now.edge)?;
        }
        if is_first && map.start.is_none() {
            self.judge_overlap(index);
        }

        let frame = &mut self.open[index];
        let seen = map.probe.observe(edges);
        let outcome = frame.timing.cycle(self.now.edge, seen);
        if lacks_start {
            frame.fail_timing(self.now, "the decode begins without a start");
        }
        if let Err(message) = outcome {
            frame.fail_timing(self.now, &message);
        }
        if let Some(values) = &mut frame.values
            && let Some(wrong) = values.cycle(edges)?
        {
            frame.fail_value(self.now, wrong);
        }
        if frame.is_picked {
            self.findings.cycle(seen, is_first, frame);
        }
        Ok(())
    }

    fn end_decode(&mut self, index: usize) -> Result<()> {
        let frame = &mut self.open[index];
        if let Err(message) = frame.timing.end_decode(self.now.edge) {
            frame.fail_timing(self.now, &message);
        }
        frame.decoded = Some(self.now);
        frame.measure();
        self.leave_decode(index)
    }

    fn leave_decode(&mut self, index: usize) -> Result<()> {
        self.end_values(index);
        let frame = &self.open[index];
        self.findings
            .decode_ends(frame, &self.models[self.model_of(frame)])
    }

    /// Closes the oldest frames that have nothing more to show. The newest frame of each context
    /// stays open, since its bits may follow its done.
    #[inline]
    fn close_finished(&mut self) -> Result<()> {
        while self.open.len() > 1 {
            let Place { context, number } = self.open[0].place;
            let is_newest = number == self.finders[context].frames_begun();
            let has_more_bits = (is_newest || self.bits_overlap()) && self.open[0].awaits_bits();
            let Some(frame) = self
                .open
                .pop_front_if(|frame| frame.is_timed() && !has_more_bits)
            else {
                break;
            };
            self.close(frame)?;
        }
        Ok(())
    }

    /// Closes every open frame. A frame that is unfinished fails, with `reason` as its message.
    fn close_all(&mut self, reason: &str) -> Result<()> {
        for index in 0..self.open.len() {
            let frame = &mut self.open[index];
            if !frame.is_timed() {
                frame.fail_timing(self.now, reason);
            }
            if frame.timing.is_decoding() {
                self.leave_decode(index)?;
            }
        }
        while let Some(frame) = self.open.pop_front() {
            self.close(frame)?;
        }
        Ok(())
    }

    pub(super) fn close(&mut self, mut frame: Frame<'a>) -> Result<()> {
        if let Some(Err(message)) = frame.data.as_ref().map(|data| data.end()) {
            frame.fail_data(frame.decoded.unwrap_or(self.now), &message);
        }
        frame.measure();
        let model = self.model_of(&frame);
        self.findings.frame_ends(frame, &mut self.models[model])
    }
}

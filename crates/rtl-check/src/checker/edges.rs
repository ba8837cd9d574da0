//! Takes the edges one by one, and steps every open frame along its timeline.

use std::collections::VecDeque;

use hw_model::Flight;
use sim::Result;
use waveform::sampling::{Cause, Edges, Gap, Observer};

use super::feed::Feed;
use super::findings::Findings;
use super::frame::Frame;
use super::inputs::Inputs;
use super::setup::Setup;
use super::sight::Sight;
use crate::judge::{Event, FrameFinder, Handshake};
use crate::timeline::{Arrival, Moment, NotJudged, Pace};

/// The history of the signals of one context.
pub(super) struct Context {
    pub(super) finder: FrameFinder,
    /// The events of the present edge. The list is kept only so that it need not be allocated again.
    pub(super) events: Vec<Event>,
    /// Whether a frame had begun before this edge, since the last reset or gap.
    pub(super) was_live: bool,
    /// Whether `bits.strobe` was low at the edge before, outside reset.
    pub(super) strobe_was_low: bool,
}

/// Follows every frame of a dump or a testbench.
pub(crate) struct Checker<'a> {
    pub(super) setup: Setup<'a>,
    pub(super) sight: Sight,
    pub(super) contexts: Vec<Context>,
    pub(crate) inputs: Inputs<'a>,
    /// The frames that may still have something to show, oldest first.
    pub(super) open: VecDeque<Frame<'a>>,
    pub(super) frames_begun: u64,
    pub(super) pace: Pace,
    pub(crate) findings: Findings<'a>,
}

impl Observer for Checker<'_> {
    fn edge(&mut self, edges: &Edges) -> files::Result<()> {
        let maps = self.setup.maps;
        // A scoreboard may be opened at any time between decodes.
        if let Some(gap) = self.sight.late_start.take()
            && maps
                .iter()
                .any(|map| map.levels(edges).decoding == Some(true))
        {
            self.hide(gap);
        }
        self.sight.now = Moment::of(edges);

        let Some(is_reset) = maps[0].is_reset(edges) else {
            self.lose_track();
            if !maps[0].reset.iter().any(|reset| edges.end_hides(reset)) {
                self.sight.reset_is_unknown();
            }
            return Ok(());
        };
        if let Some(gap) = self.sight.reset_is_known(Some(edges.time())) {
            self.hide(gap);
        }
        if is_reset {
            self.reset(edges)?;
        } else {
            self.judge_edge(edges)?;
        }
        Ok(())
    }

    fn gap(&mut self, gap: Gap) {
        if gap.cause == Cause::NotBegun && self.setup.feed != Feed::Dump {
            self.sight.late_start = Some(gap);
        } else {
            self.hide(gap);
        }
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn new(setup: Setup<'a>, findings: Findings<'a>) -> Result<Self> {
        let inputs = Inputs::new(setup)?;
        let has_start = setup.maps[0].start.is_some();
        let handshake = Handshake {
            is_mapped: has_start,
            are_strobes: setup.design.architecture().is_unrolled(),
            is_instant: inputs.own_timeline().total() == 0,
        };
        let context = |_| Context {
            finder: FrameFinder::new(handshake),
            events: Vec::new(),
            was_live: false,
            strobe_was_low: false,
        };

        // Without `start`, a frame is first seen when it has left the second buffer.
        let shows_second_buffer = has_start && inputs.own_timeline().is_double_buffered;
        let buffers = if shows_second_buffer { 2 } else { 1 };
        let places = setup
            .design
            .flight()?
            .as_ref()
            .map_or(buffers, Flight::frames);
        let mut checker = Self {
            setup,
            sight: Sight::default(),
            contexts: setup.maps.iter().map(context).collect(),
            inputs,
            open: VecDeque::new(),
            frames_begun: 0,
            pace: Pace::new(places, setup.maps.len()),
            findings,
        };
        if setup.is_capture {
            checker.lose_track();
        }
        Ok(checker)
    }

    /// Judges an edge outside reset. First each signal is given to its frame, and then each frame steps.
    #[inline]
    fn judge_edge(&mut self, edges: &Edges) -> Result<()> {
        for context in 0..self.contexts.len() {
            self.follow_marks(context, edges)?;
        }
        for context in 0..self.contexts.len() {
            self.follow_llrs(context, edges);
        }
        for context in 0..self.contexts.len() {
            self.follow_bits(context, edges)?;
        }
        let mut is_behind = false;
        for index in 0..self.open.len() {
            self.step(index, is_behind, edges)?;
            is_behind |= !self.open[index].course().is_done();
        }
        self.close_finished()
    }

    /// Holds the edge against the timeline of the open frame `index`. `is_behind` is whether an older frame is
    /// not done.
    #[inline]
    fn step(&mut self, index: usize, is_behind: bool, edges: &Edges) -> Result<()> {
        let now = self.sight.now;
        let frame = &mut self.open[index];
        frame.sighting.at = now;
        frame.sighting.is_behind = is_behind;
        frame.sighting.waits = frame.map.waiting.at(edges);

        let is_first_cycle = frame.course().begins_decode(&frame.sighting);
        if is_first_cycle {
            self.inputs.choose_model(frame, edges);
        }
        if !frame.has_arrived {
            self.admit(index);
        }
        let frame = &mut self.open[index];
        if is_first_cycle {
            self.inputs.prepare_decode(frame, now)?;
        }
        if frame.sighting.is_done {
            self.inputs.find_llrs(frame, now)?;
        }

        let cycle = frame.sighting.cycle;
        let was_decoding = frame.course().is_decoding();
        frame.step(edges)?;
        if let Some(seen) = cycle.filter(|_| frame.is_picked) {
            self.findings.cycle(seen, is_first_cycle, frame);
        }
        if frame.leaves_place() {
            self.pace.leave(frame.place.context, now.edge);
        }
        if was_decoding && !frame.course().is_decoding() {
            self.leave_decode(index)?;
        }
        Ok(())
    }

    /// Judges how soon the open frame `index` has come.
    fn admit(&mut self, index: usize) {
        let now = self.sight.now;
        let previous = index.checked_sub(1).map(|before| &self.open[before]);
        let arrival = Arrival {
            edge: now.edge,
            context: self.open[index].place.context,
            unseen_cycles: self.open[index].unseen_cycles(),
            previous: previous.and_then(|frame| frame.as_previous(now.edge)),
        };
        let admission = self.pace.admit(&arrival);
        let frame = &mut self.open[index];
        frame.has_arrived = true;
        frame.has_place = admission.has_place;
        if let Some(message) = admission.fault {
            frame.came_too_soon = true;
            frame.fail_timing(now, &message);
        }
    }

    /// Fails whatever may have happened in `gap`.
    fn hide(&mut self, gap: Gap) {
        let text = gap.describe(self.setup.timescale);
        let at = Moment {
            edge: self.sight.now.edge + 1,
            time: gap.from,
        };
        for frame in &mut self.open {
            frame.hide(at, &text);
        }
        self.findings.gap(&text);
        self.lose_track();
        self.sight.last_gap = Some(text);
    }

    /// Notes that the dump does not show the time before the next edge.
    fn lose_track(&mut self) {
        for context in &mut self.contexts {
            context.finder.gap();
        }
        self.sight.follows_reset = false;
        self.forget_earlier_frames();
    }

    fn forget_earlier_frames(&mut self) {
        self.inputs.forget();
        self.pace.forget();
        for context in &mut self.contexts {
            context.strobe_was_low = false;
        }
        for frame in &mut self.open {
            frame.is_forgotten = true;
        }
    }

    /// Ends the dump, and returns how many frames there were.
    pub(crate) fn finish(&mut self) -> Result<u64> {
        if let Some(gap) = self.sight.reset_is_known(None) {
            self.hide(gap);
        }
        self.judge_unclaimed_llrs(false);
        if self.setup.maps[0].llrs.is_some() && !self.inputs.reads_port() {
            let what = "what comes in, and how much outside a frame's loading, since other LLRs were given in its place";
            self.findings.not_judged(NotJudged::new("llrs", what));
        }
        self.close_all(self.setup.feed.early_end())?;
        let architecture = self.setup.design.architecture();
        if architecture.in_flight.is_some() {
            let unchecked = self.pace.unchecked(architecture.is_unrolled());
            self.findings.not_checked(unchecked);
        }
        Ok(self.frames_begun)
    }

    fn reset(&mut self, edges: &Edges) -> Result<()> {
        // A reset may come in the very cycle after a decode.
        for index in 0..self.open.len() {
            let frame = &mut self.open[index];
            if frame.map.decoding.is_some() && frame.course().may_end_decode() {
                frame.end_decode(self.sight.now);
                self.leave_decode(index)?;
            }
        }
        for (context, map) in self.contexts.iter_mut().zip(self.setup.maps) {
            context.finder.reset(map.levels(edges));
        }
        if self.setup.feed == Feed::Dump {
            self.judge_unclaimed_llrs(true);
        } else {
            self.drop_unfinished();
        }
        self.forget_earlier_frames();
        self.sight.last_gap = None;
        self.sight.follows_reset = true;
        self.close_all("a reset ends the frame early")
    }

    fn leave_decode(&mut self, index: usize) -> Result<()> {
        let frame = &mut self.open[index];
        if frame.map.decoding.is_none() {
            return Ok(());
        }
        frame.measure();
        self.inputs.end_values(frame, &mut self.findings);
        self.findings.decode_ends(frame)
    }

    /// Closes the oldest frames that have nothing more to show. The newest frame of each context
    /// stays open, since its bits may follow its done.
    #[inline]
    fn close_finished(&mut self) -> Result<()> {
        while self.open.len() > 1 {
            let oldest = &self.open[0];
            let finder = &self.contexts[oldest.place.context].finder;
            let is_newest = oldest.place.number == finder.frames_begun();
            let has_more_bits = (is_newest || self.bits_may_be_late()) && oldest.awaits_bits();
            let is_over = oldest.course().is_timed() && oldest.course().is_done();
            let Some(frame) = self.open.pop_front_if(|_| is_over && !has_more_bits) else {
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
            if !frame.course().is_timed() {
                frame.cut_short(self.sight.now, reason);
            }
            if frame.course().is_decoding() {
                self.leave_decode(index)?;
            }
        }
        while let Some(frame) = self.open.pop_front() {
            self.close(frame)?;
        }
        Ok(())
    }

    pub(super) fn close(&mut self, mut frame: Frame<'a>) -> Result<()> {
        frame.end_bits(self.sight.now);
        frame.measure();
        if frame.is_picked {
            for freedom in frame.course().freedoms(&self.setup.maps[0]) {
                self.findings.not_judged(freedom);
            }
        }
        let model = self.inputs.model_mut(&frame);
        self.findings.frame_ends(frame, model)
    }
}

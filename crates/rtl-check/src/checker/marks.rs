//! Gives `start`, `decoding` and `done` to the frames that they mark, and opens the frames that begin.

use files::{Stop, bail};
use sim::Result;
use waveform::sampling::Edges;

use super::edges::Checker;
use super::frame::{Frame, Place};
use crate::judge::{Class, Event};

/// The most frames that may be open beyond those that the model holds, so that start pulses which never lead
/// to a done cannot fill the memory.
const MAX_UNENDED_FRAMES: u64 = 1023;

impl<'a> Checker<'a> {
    #[inline]
    pub(super) fn follow_marks(&mut self, context: usize, edges: &Edges) -> Result<()> {
        if self.next_decode_may_follow(context, edges) {
            self.contexts[context].finder.part_decodes();
        }
        let levels = self.setup.maps[context].levels(edges);
        let own = &mut self.contexts[context];
        let mut events = std::mem::take(&mut own.events);
        own.was_live = own.finder.is_live();
        own.finder.edge(levels, &mut events);
        for event in events.drain(..) {
            self.event(context, event, edges)?;
        }
        self.contexts[context].events = events;
        Ok(())
    }

    /// The index in `open` of a frame of `context`, unless that frame has been closed.
    #[inline]
    fn index_of(&self, context: usize, number: u64) -> Option<usize> {
        let place = Place { context, number };
        self.open.iter().rposition(|frame| frame.place == place)
    }

    /// Whether a `decoding` that stays high at this edge is the next frame's. Something other than its length
    /// must say so, or a decoder that takes twice as long would pass as two frames.
    #[inline]
    fn next_decode_may_follow(&self, context: usize, edges: &Edges) -> bool {
        let number = self.contexts[context].finder.decoding_frame();
        let Some(index) = number.and_then(|number| self.index_of(context, number)) else {
            return false;
        };
        let frame = &self.open[index];
        let course = frame.course();
        let plan = &course.timeline.decode;
        if !course.may_end_decode() || !plan.is_exact() || course.decode_fault.is_some() {
            return false;
        }
        // The finder waits for the next frame's `start`.
        if frame.map.start.is_some() {
            return true;
        }
        // Frames take the contexts in turn, so this one is due again once a later frame has taken another.
        if self.contexts.len() > 1 {
            return frame.report.frame < self.frames_begun;
        }
        let probe = &frame.map.probe;
        let first = probe.visible(plan.cycles[0].op);
        first != Class::Other && probe.observe(edges).class == first
    }

    #[inline]
    fn event(&mut self, context: usize, event: Event, edges: &Edges) -> Result<()> {
        let number = match event {
            Event::Begin(number) => return self.begin(Place { context, number }, edges),
            Event::StrayDone => {
                self.problem("`done` rises without a frame that has started");
                return Ok(());
            }
            Event::Unknown(name) => {
                self.unknown(context, name, edges);
                return Ok(());
            }
            // A frame sees for itself that its decode shows no more cycles.
            Event::DecodeEnd(_) => return Ok(()),
            Event::Start(number)
            | Event::Cycle(number)
            | Event::Done(number)
            | Event::AlreadyRunning(number)
            | Event::RoseFromUnknown(number, _) => number,
        };
        match self.index_of(context, number) {
            Some(index) => self.mark(index, event, edges),
            None => self.problem("`decoding` holds, and the model has no frame to decode"),
        }
        Ok(())
    }

    /// Tells the open frame `index` of an event that is its own.
    #[inline]
    fn mark(&mut self, index: usize, event: Event, edges: &Edges) {
        let now = self.sight.now;
        let frame = &mut self.open[index];
        match event {
            Event::Start(_) => {
                self.sight.last_gap = None;
                frame.start(edges);
            }
            Event::Cycle(_) => {
                frame.sighting.cycle = Some(frame.map.probe.observe(edges));
                let course = frame.course();
                if course.is_in_lead() && frame.map.start.is_some() && !course.has_start() {
                    if let Some(gap) = self.sight.last_gap.take() {
                        frame.hide(now, &gap);
                    }
                    frame.fail_timing(now, "the decode begins without a start");
                }
            }
            Event::Done(_) => frame.sighting.is_done = true,
            Event::AlreadyRunning(_) => {
                let gap = self.sight.last_gap.take();
                let gap = gap.unwrap_or("the frame is under way at the first sample".into());
                frame.hide(now, &gap);
            }
            Event::RoseFromUnknown(_, name) => {
                frame.is_hidden = true;
                let message =
                    format!("`{name}` is X or Z before it rises, so it may have risen sooner");
                frame.fail_timing(now, &message);
            }
            Event::Begin(_) | Event::DecodeEnd(_) | Event::StrayDone | Event::Unknown(_) => {}
        }
    }

    fn begin(&mut self, place: Place, edges: &Edges) -> Result<()> {
        Stop::check()?;
        let most_open = MAX_UNENDED_FRAMES + self.pace.places();
        if self.open.len() as u64 >= most_open {
            bail!(
                "over {most_open} frames have begun and not ended; check start, done and bits in the map"
            );
        }
        self.frames_begun += 1;
        for context in &mut self.contexts {
            context.finder.note_any_frame();
        }
        let map = &self.setup.maps[place.context];
        let courses = self.inputs.courses(map);
        let mut frame = Frame::new(self.frames_begun, place, courses, map, self.setup.timescale);
        frame.is_picked = self.setup.options.picks(self.frames_begun);
        self.inputs.prepare_frame(&mut frame, edges)?;
        self.open.push_back(frame);
        Ok(())
    }

    /// Reports what is wrong at the newest edge, and belongs to no frame.
    pub(super) fn problem(&mut self, message: &str) {
        self.findings.problem(message, self.sight.now.time);
    }

    fn unknown(&mut self, context: usize, name: &str, edges: &Edges) {
        if self.contexts[context].finder.frames_begun() == 0 {
            return;
        }
        let is_under_way = |frame: &Frame| frame.is_picked && !frame.course().is_timed();
        let is_busy = self.open.iter().any(is_under_way);
        let condition = self.setup.maps[context].marker(name);
        let is_cut_off = condition.is_some_and(|condition| edges.end_hides(condition));
        if is_busy || !is_cut_off {
            self.problem(&format!("`{name}` is X or Z outside reset"));
        }
    }
}

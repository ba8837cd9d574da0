//! Hands each edge of a dump to the judges of the frame that it belongs to.

use std::collections::VecDeque;

use files::bail;
use sim::Result;

use crate::dump::{Time, Timescale};
use crate::expr::Expr;
use crate::findings::Findings;
use crate::frame::{Frame, Moment};
use crate::judge::{Event, FrameFinder, Levels, Strobe, TimingJudge};
use crate::map::{Bits, Map};
use crate::options::Options;
use crate::plan::Planner;
use crate::reference::Reference;
use crate::report::Verdict;
use crate::sampling::{Cause, Edges, Gap, Observer, Sampling};

/// A start pulse that never leads to a done must not fill the memory.
const MAX_OPEN_FRAMES: usize = 1024;

/// What stays the same throughout a check.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) map: &'a Map,
    pub(crate) options: &'a Options,
    pub(crate) timescale: Timescale,
}

pub(crate) struct Checker<'a> {
    setup: Setup<'a>,
    planner: Planner<'a>,
    /// `None` if the bits are not checked.
    reference: Option<Reference<'a>>,
    finder: FrameFinder,
    /// Those of the present edge.
    events: Vec<Event>,
    now: Moment,
    /// The frames that may still have something to show, oldest first.
    open: VecDeque<Frame<'a>>,
    frames_picked: usize,
    /// The newest gap, until a frame has begun after it.
    last_gap: Option<String>,
    reset_was_known: bool,
    reset_unknown_since: Option<Time>,
    findings: Findings<'a>,
}

/// What the map leaves out is low.
#[inline]
fn level(condition: &Option<Expr>, edges: &Edges) -> Option<bool> {
    condition
        .as_ref()
        .map_or(Some(false), |condition| condition.holds(edges))
}

impl Observer for Checker<'_> {
    fn edge(&mut self, edges: &Edges) -> Result<()> {
        let map = self.setup.map;
        self.now = Moment {
            edge: edges.number(),
            time: edges.time(),
        };
        let levels = Levels {
            start: level(&map.start, edges),
            decoding: level(&map.decoding, edges),
            done: level(&map.done, edges),
        };
        let Some(is_reset) = level(&map.reset, edges) else {
            self.reset_is_unknown(edges);
            return Ok(());
        };
        self.reset_was_known = true;
        self.end_unknown_reset(Some(self.now.time));
        if is_reset {
            return self.reset(levels);
        }

        let mut events = std::mem::take(&mut self.events);
        self.finder.edge(levels, &mut events);
        for event in events.drain(..) {
            self.event(event, edges)?;
        }
        self.events = events;
        self.take_bits(edges);
        self.close_finished()
    }

    fn gap(&mut self, gap: Gap) {
        let text = gap.describe(self.setup.timescale);
        let at = Moment {
            edge: self.now.edge + 1,
            time: gap.from,
        };
        for frame in &mut self.open {
            frame.hide(self.setup.map, at, &text);
        }
        self.findings.gap(&text);
        self.finder.gap();
        self.last_gap = Some(text);
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        setup: Setup<'a>,
        planner: Planner<'a>,
        reference: Option<Reference<'a>>,
        findings: Findings<'a>,
    ) -> Self {
        let mut finder = FrameFinder::default();
        // A capture begins at any time, perhaps within a frame.
        if let Sampling::Period(_) = setup.map.sampling {
            finder.gap();
        }
        Self {
            setup,
            planner,
            reference,
            finder,
            events: Vec::new(),
            now: Moment::default(),
            open: VecDeque::new(),
            frames_picked: 0,
            last_gap: None,
            reset_was_known: false,
            reset_unknown_since: None,
            findings,
        }
    }

    /// Ends the dump, and returns what was found and how many frames there were.
    pub(crate) fn finish(mut self) -> Result<(Findings<'a>, u64)> {
        self.end_unknown_reset(None);
        self.close_all("the dump ends before the frame does")?;
        Ok((self.findings, self.finder.frames_begun()))
    }

    fn reset_is_unknown(&mut self, edges: &Edges) {
        self.finder.gap();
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

    fn reset(&mut self, levels: Levels) -> Result<()> {
        // A reset may come in the very cycle after a decode.
        let edge = self.now.edge;
        if let Some(number) = self.finder.decoding_frame()
            && self.frame(number).timing.should_end_at(edge)
        {
            self.end_decode(number)?;
        }
        self.finder.reset(levels);
        self.last_gap = None;
        self.close_all("a reset ends the frame early")
    }

    #[inline]
    fn index_of(&self, number: u64) -> usize {
        (number - self.open[0].report.frame) as usize
    }

    /// A frame stays open for as long as the finder can name it.
    #[inline]
    fn frame(&mut self, number: u64) -> &mut Frame<'a> {
        let index = self.index_of(number);
        &mut self.open[index]
    }

    #[inline]
    fn event(&mut self, event: Event, edges: &Edges) -> Result<()> {
        let now = self.now;
        match event {
            Event::Begin(number) => self.begin(number)?,
            Event::Start(number) => self.start(number, edges),
            Event::Cycle(number) => self.cycle(number, edges),
            Event::DecodeEnd(number) => self.end_decode(number)?,
            Event::Done(number) => {
                let frame = self.frame(number);
                if let Err(message) = frame.timing.done(now.edge) {
                    frame.fail_timing(now, &message);
                }
            }
            Event::StrayDone => self.problem("`done` rises without a frame that has started"),
            Event::AlreadyRunning(number) => self.hide_beginning(number),
            Event::RoseFromUnknown(number, name) => {
                let frame = self.frame(number);
                frame.is_hidden = true;
                frame.fail_timing(
                    now,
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
            .any(|frame| frame.is_picked && !frame.is_timed(self.setup.map));
        // An expression with $future is unknown at the very end of any dump.
        if is_busy || self.finder.frames_begun() > 0 && !edges.is_near_end() {
            self.problem(&format!("`{name}` is X or Z outside reset"));
        }
    }

    fn hide_beginning(&mut self, number: u64) {
        let gap = self
            .last_gap
            .take()
            .unwrap_or("the frame is under way at the first sample".into());
        let index = self.index_of(number);
        self.open[index].hide(self.setup.map, self.now, &gap);
    }

    fn begin(&mut self, number: u64) -> Result<()> {
        if self.open.len() == MAX_OPEN_FRAMES {
            bail!(
                "over {MAX_OPEN_FRAMES} frames have begun and not ended; check start, done and bits in \
                 the map"
            );
        }
        let Setup {
            map,
            options,
            timescale,
        } = self.setup;
        let is_picked = options.picks(number);
        let file = options.llrs.as_ref().filter(|_| is_picked);
        let llrs = file.and_then(|file| {
            file.frames()
                .nth(options.llr_index(number, self.frames_picked))
        });
        let plan = self.planner.plan(llrs)?;
        let mut frame = Frame::new(number, TimingJudge::new(plan, &map.probe), map, timescale);
        frame.is_picked = is_picked;
        frame.llrs = llrs;
        if file.is_some() && llrs.is_none() {
            frame.fail_data(
                self.now,
                "the LLR file has no line for this frame; add it, or pick frames with --frame",
            );
        }
        self.add_data_judge(&mut frame)?;
        self.frames_picked += usize::from(frame.is_picked);
        self.open.push_back(frame);
        Ok(())
    }

    fn bits_overlap(&self) -> bool {
        self.setup
            .map
            .bits
            .as_ref()
            .is_some_and(|bits| bits.overlaps_next_frame)
    }

    fn add_data_judge(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        let bits_overlap = self.bits_overlap();
        let Some(reference) = &mut self.reference else {
            return Ok(());
        };
        if let Some(llrs) = frame.llrs {
            frame.data = Some(reference.judge(llrs)?);
            frame.report.data = Verdict::Pass;
        } else if bits_overlap && !frame.is_picked {
            frame.data = Some(reference.counter());
        }
        Ok(())
    }

    fn start(&mut self, number: u64, edges: &Edges) {
        let start = self
            .setup
            .map
            .start
            .as_ref()
            .zip(edges.just_after_previous());
        self.last_gap = None;
        let frame = self.frame(number);
        frame.timing.start(edges.number());
        frame.started_on_edge =
            start.is_some_and(|(start, sample)| start.holds(sample) == Some(true));
    }

    #[inline]
    fn cycle(&mut self, number: u64, edges: &Edges) {
        let map = self.setup.map;
        let index = self.index_of(number);
        let is_first = !self.open[index].timing.is_decoding();
        let lacks_start = is_first && map.start.is_some() && !self.open[index].timing.has_start();
        if lacks_start && self.last_gap.is_some() {
            self.hide_beginning(number);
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
        if frame.is_picked {
            self.findings.cycle(seen, is_first, &frame.timing.plan);
        }
    }

    fn end_decode(&mut self, number: u64) -> Result<()> {
        let index = self.index_of(number);
        let frame = &mut self.open[index];
        if let Err(message) = frame.timing.end_decode(self.now.edge) {
            frame.fail_timing(self.now, &message);
        }
        frame.decoded = Some(self.now);
        frame.measure(self.setup.map);
        self.findings.decode_ends(frame)
    }

    #[inline]
    fn take_bits(&mut self, edges: &Edges) {
        let Some(bits) = self
            .setup
            .map
            .bits
            .as_ref()
            .filter(|_| self.reference.is_some())
        else {
            return;
        };
        // An X on the strobe gives no bits, so the frame fails if it needed them.
        if self.open.is_empty() || bits.strobe.holds(edges) != Some(true) {
            return;
        }
        let waiting = self
            .open
            .iter()
            .position(|frame| bits.overlaps_next_frame && frame.awaits_bits());
        let index = waiting.unwrap_or(self.open.len() - 1);
        let frame = &mut self.open[index];
        let Some(data) = &mut frame.data else { return };
        let strobe = read_strobe(bits, edges, data.position());
        let bit = |index: usize| {
            bits.value.bit(
                edges,
                if bits.msb_first {
                    bits.value.width - 1 - index
                } else {
                    index
                },
            )
        };
        if let Err(message) = data.take(strobe, bit) {
            frame.fail_data(self.now, &message);
        }
    }

    /// The newest frame stays open, since its bits may follow its done.
    #[inline]
    fn close_finished(&mut self) -> Result<()> {
        while self.open.len() > 1 {
            let has_more_bits = self.bits_overlap() && self.open[0].awaits_bits();
            let Some(frame) = self
                .open
                .pop_front_if(|frame| frame.is_timed(self.setup.map) && !has_more_bits)
            else {
                break;
            };
            self.close(frame)?;
        }
        Ok(())
    }

    /// `reason` says why a frame is unfinished, if it is.
    fn close_all(&mut self, reason: &str) -> Result<()> {
        while let Some(mut frame) = self.open.pop_front() {
            if !frame.is_timed(self.setup.map) {
                frame.fail_timing(self.now, reason);
            }
            if frame.timing.is_decoding() {
                self.findings.decode_ends(&frame)?;
            }
            self.close(frame)?;
        }
        Ok(())
    }

    fn close(&mut self, mut frame: Frame<'a>) -> Result<()> {
        if let Some(Err(message)) = frame.data.as_ref().map(|data| data.end()) {
            frame.fail_data(frame.decoded.unwrap_or(self.now), &message);
        }
        frame.measure(self.setup.map);
        self.findings.frame_ends(frame, self.reference.as_mut())
    }
}

fn read_strobe(bits: &Bits, edges: &Edges, next_position: usize) -> Strobe {
    let number = |expr: &Option<Expr>, default: usize| match expr {
        Some(expr) => expr.value(edges)?.try_into().ok(),
        None => Some(default),
    };
    Strobe {
        position: number(&bits.index, next_position),
        count: number(&bits.count, bits.value.width),
        bus_width: bits.value.width,
    }
}

//! Finds the frames of a dump from the levels of `start`, `decoding` and `done`.

/// The levels at one edge. `None` is X or Z. A condition that the map leaves out is always low.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Levels {
    pub(crate) start: Option<bool>,
    pub(crate) decoding: Option<bool>,
    pub(crate) done: Option<bool>,
}

/// What happens at an edge. Frames count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// A frame begins, and the next event is its start or its first cycle.
    Begin(u64),
    Start(u64),
    Cycle(u64),
    /// This is the first edge after the frame's decode.
    DecodeEnd(u64),
    Done(u64),
    /// `done` rises, and no frame waits for it.
    StrayDone,
    /// The frame had started or was decoding when the dump was first shown, or shown again.
    AlreadyRunning(u64),
    /// A condition that is named here rose straight from X, so it may have risen sooner.
    RoseFromUnknown(u64, &'static str),
    /// A condition that had been known is X.
    Unknown(&'static str),
}

/// The history of one condition, such as `start`, from edge to edge.
#[derive(Clone, Copy, Default)]
struct Line {
    /// The condition's last known level since a reset.
    level: Option<bool>,
    is_unknown: bool,
    was_ever_known: bool,
}

impl Line {
    /// Takes the level at an edge, and returns the line as it was.
    #[inline]
    fn follow(&mut self, level: Option<bool>) -> Self {
        let before = *self;
        self.level = level.or(self.level);
        self.is_unknown = level.is_none();
        self.was_ever_known |= level.is_some();
        before
    }

    fn is_high(self) -> bool {
        self.level == Some(true)
    }

    /// Whether the condition is unknown when it must be known. A register may stay unknown until the first
    /// frame sets it. `was_live` is whether a frame had begun before this edge.
    fn is_lost(self, was_live: bool, is_live: bool) -> bool {
        let must_be_known = self.level.is_some() || was_live || (is_live && self.was_ever_known);
        self.is_unknown && must_be_known
    }

    fn reset(&mut self, level: Option<bool>) {
        *self = Self {
            was_ever_known: self.was_ever_known || level.is_some(),
            ..Self::default()
        };
    }
}

/// How `start` and `done` mark the frames of a design.
#[derive(Clone, Copy, Default)]
pub(crate) struct Handshake {
    pub(crate) is_mapped: bool,
    /// Whether they count at each edge at which they hold, and not only as they rise.
    pub(crate) are_strobes: bool,
    /// Whether a frame takes no cycle at all, so that its done comes with its own start.
    pub(crate) is_instant: bool,
}

/// Turns the levels at each edge into events of frames. Frames overlap in a pipelined decoder, but
/// they end in the order in which they began.
#[derive(Default)]
pub(crate) struct FrameFinder {
    start: Line,
    decoding: Line,
    done: Line,
    frames_begun: u64,
    frames_decoded: u64,
    frames_done: u64,
    follows_gap: bool,
    /// Whether a frame has begun since the last reset or gap.
    is_live: bool,
    /// Whether the decode that is under way is over, even if `decoding` stays high.
    is_parted: bool,
    /// Whether `done` was high before the first frame, as it is in a design that shows with it that it is idle.
    idles_done: bool,
    /// Whether a frame has begun in another context.
    is_latecomer: bool,
    handshake: Handshake,
}

impl FrameFinder {
    pub(crate) fn new(handshake: Handshake) -> Self {
        Self {
            handshake,
            ..Self::default()
        }
    }

    /// Whether a frame has begun since the last reset or gap. Before that, the design may not have been set up.
    pub(crate) fn is_live(&self) -> bool {
        self.is_live
    }

    /// Says that the next frame's decode follows this one at once, should `decoding` hold at the next edge. If
    /// the map has `start`, that frame must have started by then.
    pub(crate) fn part_decodes(&mut self) {
        self.is_parted = true;
    }

    /// Notes that a frame has begun in some context. From then on a `done` needs a frame in this one too.
    pub(crate) fn note_any_frame(&mut self) {
        self.is_latecomer = true;
    }

    pub(crate) fn frames_begun(&self) -> u64 {
        self.frames_begun
    }

    /// The frame that was decoding at the last edge.
    pub(crate) fn decoding_frame(&self) -> Option<u64> {
        self.decoding.is_high().then_some(self.frames_decoded + 1)
    }

    /// Notes that the dump does not show the time before the next edge.
    pub(crate) fn gap(&mut self) {
        self.follows_gap = true;
        self.is_live = false;
    }

    /// Takes an edge in reset, which ends every frame.
    pub(crate) fn reset(&mut self, levels: Levels) {
        self.start.reset(levels.start);
        self.decoding.reset(levels.decoding);
        self.done.reset(levels.done);
        self.frames_decoded = self.frames_begun;
        self.frames_done = self.frames_begun;
        self.is_live = false;
        self.follows_gap = false;
    }

    /// Takes an edge outside reset, and appends what happens at it to `events`.
    #[inline]
    pub(crate) fn edge(&mut self, levels: Levels, events: &mut Vec<Event>) {
        let was_live = self.is_live;
        if self.handshake.is_instant {
            self.follow_start(levels.start, events);
            self.follow_done(levels.done, events);
        } else {
            self.follow_done(levels.done, events);
            self.follow_start(levels.start, events);
        }
        self.follow_decoding(levels.decoding, events);
        for (line, name) in [
            (self.done, "done"),
            (self.start, "start"),
            (self.decoding, "decoding"),
        ] {
            if line.is_lost(was_live, self.is_live) {
                events.push(Event::Unknown(name));
            }
        }
        self.follows_gap = false;
    }

    fn begin(&mut self, events: &mut Vec<Event>) -> u64 {
        self.frames_begun += 1;
        self.is_live = true;
        events.push(Event::Begin(self.frames_begun));
        if self.follows_gap {
            events.push(Event::AlreadyRunning(self.frames_begun));
        }
        self.frames_begun
    }

    #[inline]
    fn follow_done(&mut self, level: Option<bool>, events: &mut Vec<Event>) {
        let before = self.done.follow(level);
        if level != Some(true) || before.is_high() && !self.handshake.are_strobes {
            return;
        }
        if self.frames_done == self.frames_begun {
            let rises_among_frames = self.is_latecomer && before.level.is_some();
            self.idles_done |= self.frames_begun == 0 && !rises_among_frames;
            if self.is_live || !self.idles_done {
                events.push(Event::StrayDone);
            }
            return;
        }
        self.frames_done += 1;
        if before.is_unknown && before.was_ever_known {
            events.push(Event::RoseFromUnknown(self.frames_done, "done"));
        }
        events.push(Event::Done(self.frames_done));
    }

    #[inline]
    fn follow_start(&mut self, level: Option<bool>, events: &mut Vec<Event>) {
        let before = self.start.follow(level);
        if level != Some(true) || before.is_high() && !self.handshake.are_strobes {
            return;
        }
        let frame = self.begin(events);
        // Many testbenches leave start undriven until they first use it.
        if before.is_unknown && before.was_ever_known {
            events.push(Event::RoseFromUnknown(frame, "start"));
        }
        events.push(Event::Start(frame));
    }

    #[inline]
    fn follow_decoding(&mut self, level: Option<bool>, events: &mut Vec<Event>) {
        let before = self.decoding.follow(level);
        let has_next = !self.handshake.is_mapped || self.frames_begun > self.frames_decoded + 1;
        let is_parted = std::mem::take(&mut self.is_parted) && has_next;
        if before.is_high() && (is_parted || !self.decoding.is_high()) {
            self.frames_decoded += 1;
            events.push(Event::DecodeEnd(self.frames_decoded));
        }
        if !self.decoding.is_high() {
            return;
        }

        let frame = self.frames_decoded + 1;
        if frame > self.frames_begun {
            self.begin(events);
        }
        if before.is_unknown && !before.is_high() {
            events.push(Event::RoseFromUnknown(frame, "decoding"));
        }
        events.push(Event::Cycle(frame));
    }
}

#[cfg(test)]
mod tests {
    use super::Event::*;
    use super::*;

    /// Each word is an edge with the levels of start, decoding and done; or a gap, or a reset.
    fn events(edges: &str) -> Vec<Event> {
        let mut finder = FrameFinder::default();
        let mut events = Vec::new();
        for word in edges.split(' ') {
            let level = |index: usize| match word.as_bytes()[index] {
                b'x' => None,
                digit => Some(digit == b'1'),
            };
            match word {
                "gap" => finder.gap(),
                "reset" => finder.reset(Levels {
                    start: Some(false),
                    decoding: None,
                    done: None,
                }),
                _ => finder.edge(
                    Levels {
                        start: level(0),
                        decoding: level(1),
                        done: level(2),
                    },
                    &mut events,
                ),
            }
        }
        events
    }

    #[test]
    fn overlapping_frames_end_in_order() {
        assert_eq!(
            events("100 010 100 011 000 001"),
            [
                Begin(1),
                Start(1),
                Cycle(1),
                Begin(2),
                Start(2),
                DecodeEnd(1),
                Done(1),
                Cycle(2),
                DecodeEnd(2),
                Done(2)
            ]
        );
    }

    #[test]
    fn done_needs_a_frame_once_the_first_has_begun() {
        assert_eq!(
            events("001 100 001 000 001"),
            [Begin(1), Start(1), Done(1), StrayDone]
        );
        assert_eq!(events("100 reset 001"), [Begin(1), Start(1), StrayDone]);
    }

    #[test]
    fn a_frame_that_begins_unseen_is_marked() {
        assert_eq!(events("gap 010"), [Begin(1), AlreadyRunning(1), Cycle(1)]);
        assert_eq!(events("gap 000 010"), [Begin(1), Cycle(1)]);
        assert_eq!(
            events("0x0 010"),
            [Begin(1), RoseFromUnknown(1, "decoding"), Cycle(1)]
        );
        assert_eq!(events("reset 010"), [Begin(1), Cycle(1)]);
        assert_eq!(events("x00 100"), [Begin(1), Start(1)]);
        assert_eq!(
            events("reset x00 100"),
            [Begin(1), RoseFromUnknown(1, "start"), Start(1)]
        );
    }

    #[test]
    fn an_unknown_level_is_reported_and_keeps_the_last() {
        assert_eq!(
            events("000 reset 0x0 1x0"),
            [Begin(1), Start(1), Unknown("decoding")]
        );
        assert_eq!(
            events("010 0x0"),
            [Begin(1), Cycle(1), Cycle(1), Unknown("decoding")]
        );
    }
}

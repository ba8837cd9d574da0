//! Follows one frame along its timeline, and holds each edge against it.

mod decode;
mod lead;
mod tail;

use super::burst::Burst;
use super::expected::{Port, Timeline};
use super::sighting::{Moment, Sighting};
use crate::map::Map;

/// The part of its timeline that a frame is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Lead,
    Decode,
    Tail,
}

/// A place at which a frame differs from its timeline.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) at: Moment,
    /// The number of the cycle, as the report counts it.
    pub(crate) cycle: u64,
    pub(crate) message: String,
}

/// The edges at which things have happened to a frame.
#[derive(Clone, Copy, Default)]
struct Milestones {
    start: Option<u64>,
    first_cycle: Option<u64>,
    /// The first edge after the decode.
    decode_end: Option<u64>,
    done: Option<u64>,
}

/// The way of one frame through its timeline.
///
/// The frame moves to its next phase when the map shows that, and otherwise when the model does. So a frame
/// that is late in one phase is still judged in the next.
#[derive(Clone)]
pub(crate) struct Course<'a> {
    pub(crate) timeline: Timeline,
    map: &'a Map,
    phase: Phase,
    /// The frame's own cycles since the phase began.
    elapsed: u64,
    edges: Milestones,
    pub(super) loading: Burst,
    pub(super) unloading: Burst,
    /// The cycles in which the frame has waited for a neighbour.
    pub(crate) waiting_cycles: u64,
    /// The cycles in which the frame has waited in the second buffer.
    pub(crate) queued_cycles: u64,
    /// The frame's own cycles from start to its decode, if the map shows both.
    pub(crate) lead_cycles: Option<u64>,
    /// Whether bits have come out before the decode, which may have been those of the frame before.
    pub(crate) has_bits_in_lead: bool,
    /// The first fault of any kind.
    pub(crate) fault: Option<Fault>,
    /// The first fault within the decode, which is counted from where the RTL begins it.
    pub(crate) decode_fault: Option<Fault>,
}

impl<'a> Course<'a> {
    pub(crate) fn new(timeline: Timeline, map: &'a Map) -> Self {
        let load_cycles = timeline.around.start..timeline.until_loaded();
        Self {
            map,
            phase: Phase::Lead,
            elapsed: 0,
            edges: Milestones::default(),
            loading: Burst::new(timeline.input, load_cycles),
            unloading: Burst::new(timeline.output, 0..timeline.around.unload),
            waiting_cycles: 0,
            queued_cycles: 0,
            lead_cycles: None,
            has_bits_in_lead: false,
            fault: None,
            decode_fault: None,
            timeline,
        }
    }

    /// Notes that `start` rises at `edge`, before that edge is judged.
    pub(crate) fn start(&mut self, edge: u64) {
        self.edges.start = Some(edge);
    }

    /// Holds one edge against the timeline.
    #[inline]
    pub(crate) fn step(&mut self, seen: &Sighting) {
        if self.begins_decode(seen) {
            self.begin_decode(seen);
        }
        if self.ends_decode(seen) {
            self.end_decode(seen.at);
        }
        match self.phase {
            Phase::Lead => self.lead_cycle(seen),
            Phase::Decode => self.decode_cycle(seen),
            Phase::Tail => self.tail_cycle(seen),
        }
        if seen.takes_llrs && self.is_input_shut() {
            self.fail(
                seen.at,
                "LLRs come in after the lead, and before done".into(),
            );
        }
    }

    /// Whether the input port can take no word now, either for this frame or for the next.
    fn is_input_shut(&self) -> bool {
        let may_be_next_frames = self.timeline.loads_ahead && self.map.start.is_none();
        self.loading.port == Port::Seen
            && !self.is_in_lead()
            && !self.is_done()
            && !may_be_next_frames
    }

    fn fault_at(&self, at: Moment, message: String) -> Fault {
        Fault {
            at,
            cycle: self.cycle_at(at.edge),
            message,
        }
    }

    /// What a count of cycles since start leaves out, as the end of a message.
    fn uncounted(&self) -> String {
        match self.waiting_cycles {
            0 => String::new(),
            cycles => format!("; {cycles} cycle(s) of waiting are not counted"),
        }
    }

    fn fail(&mut self, at: Moment, message: String) {
        if self.fault.is_none() {
            self.fault = Some(self.fault_at(at, message));
        }
    }

    fn fail_decode(&mut self, at: Moment, message: String) {
        self.decode_fault = Some(self.fault_at(at, message.clone()));
        self.fail(at, message);
    }

    /// Whether the dump says where the decode is. A decode that takes no cycle cannot be seen.
    fn sees_decode(&self) -> bool {
        self.map.decoding.is_some() && *self.timeline.decode.bounds.end() > 0
    }

    /// Whether this is a cycle in which the frame waits for its neighbour on a port. `level` is that port's
    /// `waiting`, and `is_open` says whether the port is ready for a word that does not pass.
    fn waits(&mut self, at: Moment, level: Option<bool>, is_open: bool) -> bool {
        if !is_open {
            return false;
        }
        let Some(is_waiting) = level else {
            self.fail(at, "`waiting` is X or Z".into());
            return false;
        };
        self.waiting_cycles += u64::from(is_waiting);
        is_waiting
    }

    /// The message for a burst that misses a cycle.
    fn pause(&self, what: &str, burst: &Burst) -> String {
        let mend = if self.map.waiting.is_mapped() {
            ""
        } else {
            "; if the decoder waits for its neighbour, map `waiting`"
        };
        format!(
            "no {what} after {} of {} words, and the model has a word in every cycle{mend}",
            burst.passed,
            burst.words()
        )
    }

    /// Judges a `done` that rises before the decode is over.
    fn early_done(&mut self, at: Moment) {
        self.edges.done = Some(at.edge);
        self.fail_early_done(at);
        if !self.sees_decode() {
            self.phase = Phase::Tail;
        }
    }

    fn fail_early_done(&mut self, at: Moment) {
        let Some(measured) = self.start_to_done() else {
            return;
        };
        let expected = self.expected_start_to_done();
        let message =
            format!("done comes {measured} cycles after start, and {expected} in the model");
        self.fail(at, message + &self.uncounted());
    }

    /// The cycles from start to done in the model, as a number or a range.
    fn expected_start_to_done(&self) -> String {
        let bounds = &self.timeline.decode.bounds;
        let others = self.timeline.lead() + self.queued_cycles + self.timeline.tail();
        match self.decode_cycles() {
            Some(cycles) => (others + cycles).to_string(),
            None if self.timeline.decode.is_exact() => (others + bounds.end()).to_string(),
            None => format!("{} to {}", others + bounds.start(), others + bounds.end()),
        }
    }
}

/// What has been seen so far.
impl Course<'_> {
    pub(crate) fn has_start(&self) -> bool {
        self.edges.start.is_some()
    }

    pub(crate) fn is_in_lead(&self) -> bool {
        self.phase == Phase::Lead
    }

    /// Whether the frame is being loaded through a port whose words the map shows.
    pub(crate) fn awaits_llrs(&self) -> bool {
        self.is_in_lead() && self.loading.lacks_words()
    }

    pub(crate) fn is_decoding(&self) -> bool {
        self.phase == Phase::Decode
    }

    /// Whether the decode has lasted as long as the model's, so that it may end before this edge.
    pub(crate) fn may_end_decode(&self) -> bool {
        self.is_decoding() && self.timeline.decode.bounds.contains(&self.elapsed)
    }

    pub(crate) fn is_decoded(&self) -> bool {
        self.phase == Phase::Tail
    }

    /// Whether the frame is done. If the map has no `done`, that is so once the model is done.
    pub(crate) fn is_done(&self) -> bool {
        self.edges.done.is_some()
    }

    /// Whether all that the map's `decoding` and `done` can show has been seen.
    pub(crate) fn is_timed(&self) -> bool {
        self.is_decoded() && (self.map.done.is_none() || self.is_done())
    }

    /// The first edge of the frame: its start, or else its first cycle.
    pub(crate) fn first_edge(&self) -> Option<u64> {
        self.edges.start.or(self.edges.first_cycle)
    }

    /// The number of the cycle that `edge` ends. The first cycle of the decode is 1, and any before it are 0.
    /// If the map has no `decoding`, the cycles count from start.
    pub(crate) fn cycle_at(&self, edge: u64) -> u64 {
        if self.map.decoding.is_none() {
            return self.edges.start.map_or(0, |start| edge - start);
        }
        self.edges.first_cycle.map_or(0, |first| edge + 1 - first)
    }

    /// The cycles of the decode, if the map shows it.
    pub(crate) fn decode_cycles(&self) -> Option<u64> {
        self.map.decoding.as_ref()?;
        Some(self.edges.decode_end? - self.edges.first_cycle?)
    }

    /// The cycles from start to done, without those that waited for a neighbour.
    pub(crate) fn start_to_done(&self) -> Option<u64> {
        let edges = self.edges.done? - self.edges.start?;
        Some(edges.saturating_sub(self.waiting_cycles))
    }
}

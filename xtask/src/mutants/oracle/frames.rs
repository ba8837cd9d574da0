//! Lays the model's timeline over each frame, and holds `start`, `decoding`, `done` and `waiting` against it.
//! These are the rules of "The timeline of a frame" and "How soon the next frame may come".

use std::ops::Range;

use super::edges::{Edge, Edges, Kind};
use super::ruling::{Ruling, Step, require};
use crate::mutants::dump::{Class, Signal};
use crate::mutants::model::{Decode, Model, Overlap};

/// The edge at which a frame is first seen. That is its start, or else the first cycle of its decode.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sighting {
    pub edge: Edge,
    pub context: usize,
}

/// Where the model has the phases of one frame.
pub struct Frame {
    pub context: usize,
    /// The map shows the frame from its start to its done, or else only its decode.
    pub shown: Range<Edge>,
    pub start: Edge,
    /// This is the first edge after the lead.
    pub after_lead: Edge,
    pub decode: Range<Edge>,
    pub done: Edge,
    /// These are the edges at which the frame waits for a neighbour.
    pub waits: Vec<Edge>,
}

impl Frame {
    /// Whether words at these edges follow each other with nothing but waits between them.
    pub fn are_consecutive(&self, words: &[Edge]) -> bool {
        let only_waits_between =
            |pair: &[Edge]| (pair[0] + 1..pair[1]).all(|edge| self.waits.contains(&edge));
        words.windows(2).all(only_waits_between)
    }
}

/// The lead or the tail of a frame, with the port that works in it.
pub struct Stretch {
    pub cycles: isize,
    /// These are the model's cycles of loading or unloading. There are none if the config has no such port.
    pub port_cycles: Range<isize>,
    pub strobe: Signal,
    /// Whether the map's signals are the config's port.
    pub is_port_mapped: bool,
}

impl Stretch {
    /// The first edge after a stretch that begins at `first`. Its waits are added to `waits`.
    fn end(&self, edges: &Edges, context: usize, first: Edge, waits: &mut Vec<Edge>) -> Step<Edge> {
        let mut cycle = 0;
        let mut words = 0;
        let mut edge = first;
        loop {
            let passes_word = edges.holds(self.strobe, context, edge);
            let is_port_busy = if self.is_port_mapped {
                let has_begun = words > 0 || cycle >= self.port_cycles.start;
                has_begun && words < self.port_cycles.len()
            } else if self.port_cycles.is_empty() {
                cycle < self.cycles
            } else {
                // The manual also lets this unloading go on while mapped bits are still to come. Each dump
                // with `waiting` and `bits` maps the port itself, so the oracle leaves that rule out.
                self.port_cycles.contains(&cycle)
            };
            if is_port_busy && !passes_word {
                let waiting = edges.level(Signal::Waiting, 0, edge);
                require(
                    waiting.is_known(),
                    "`waiting` is known while a port is busy",
                )?;
                if edges.holds(Signal::Waiting, 0, edge) {
                    waits.push(edge);
                    edge += 1;
                    continue;
                }
            }
            if cycle == self.cycles {
                return Ok(edge);
            }
            words += usize::from(passes_word);
            cycle += 1;
            edge += 1;
        }
    }
}

/// The edges at which `start` or `done` marks a frame.
fn marks(edges: &Edges, model: &Model, signal: Signal, context: usize) -> Vec<Edge> {
    let mut marks = edges.highs(signal, context);
    if !matches!(model.overlap, Overlap::Unrolled { .. }) {
        marks.retain(|&edge| edges.rises(signal, context, edge));
    }
    marks
}

/// The edges at which a decode begins, for a map without `start`.
fn first_decode_cycles(edges: &Edges, model: &Model, context: usize) -> Vec<Edge> {
    let leaves_no_cycle = model.lengths.lead() + model.lengths.tail() == 0;
    let shows_first_operation = edges.table.has(Signal::Condition(Class::F));
    let mut firsts: Vec<Edge> = Vec::new();
    for edge in edges.highs(Signal::Decoding, context) {
        let follows_a_decode = firsts.last() == Some(&(edge - model.lengths.decode));
        let stays_high = leaves_no_cycle && shows_first_operation && follows_a_decode;
        if stays_high || edges.rises(Signal::Decoding, context, edge) {
            firsts.push(edge);
        }
    }
    firsts
}

/// The frames of the dump, in the order in which they begin.
pub fn sightings(edges: &Edges, model: &Model) -> Vec<Sighting> {
    let mut sightings = Vec::new();
    for context in 0..edges.table.contexts() {
        let firsts = if edges.table.has(Signal::Start) {
            marks(edges, model, Signal::Start, context)
        } else {
            first_decode_cycles(edges, model, context)
        };
        sightings.extend(firsts.into_iter().map(|edge| Sighting { edge, context }));
    }
    sightings.sort();
    sightings
}

/// The rises of `done` in one context, without those that are free because the first frame has not begun before them.
fn dones(edges: &Edges, model: &Model, context: usize, first_frame: Edge) -> Vec<Edge> {
    let mut dones = marks(edges, model, Signal::Done, context);
    dones.retain(|&edge| edge > first_frame);
    dones
}

/// Each frame has one `done`. This rule needs no timeline, so it holds even where the oracle cannot lay one.
pub fn judge_count(edges: &Edges, model: &Model, sightings: &[Sighting]) -> Step {
    require(!sightings.is_empty(), "a dump has a frame")?;
    if !edges.table.has(Signal::Done) {
        return Ok(());
    }
    for context in 0..edges.table.contexts() {
        let frames = sightings.iter().filter(|seen| seen.context == context);
        let dones = dones(edges, model, context, sightings[0].edge);
        require(
            dones.len() == frames.count(),
            "each frame has one start and one done",
        )?;
    }
    Ok(())
}

/// Lays out one frame after the other.
pub struct Timelines<'a> {
    pub edges: &'a Edges<'a>,
    pub model: &'a Model,
    pub lead: Stretch,
    pub tail: Stretch,
}

impl Timelines<'_> {
    /// The first edge at which a frame may start, after the frames in `earlier`.
    fn earliest_start(&self, earlier: &[Frame], context: usize) -> Option<Edge> {
        let lengths = &self.model.lengths;
        let previous = earlier.last()?;
        let earliest = match self.model.overlap {
            Overlap::OneAtATime => previous.done,
            Overlap::DoubleBuffered => {
                let loaded = previous.start + lengths.start + lengths.load;
                let before_previous = earlier.iter().nth_back(1);
                before_previous.map_or(loaded, |frame| loaded.max(frame.decode.end))
            }
            Overlap::Interleaved => {
                let loaded = previous.start + lengths.load.max(1);
                let in_context = earlier.iter().rfind(|frame| frame.context == context);
                in_context.map_or(loaded, |frame| loaded.max(frame.done))
            }
            Overlap::Unrolled { interval } => previous.start + interval,
        };
        Some(earliest)
    }

    fn lay_one(&self, earlier: &[Frame], seen: Sighting, decode: &Decode) -> Step<Frame> {
        let Self { edges, model, .. } = *self;
        let context = seen.context;
        let mut waits = Vec::new();
        let has_start = edges.table.has(Signal::Start);
        let (start, after_lead) = if has_start {
            (
                seen.edge,
                self.lead.end(edges, context, seen.edge, &mut waits)?,
            )
        } else {
            (seen.edge - self.lead.cycles, seen.edge)
        };
        let earliest_start = self.earliest_start(earlier, context);
        require(
            earliest_start.is_none_or(|earliest| start >= earliest),
            "a frame starts no sooner than the model can take it",
        )?;

        let mut first_cycle = after_lead;
        if let (Overlap::DoubleBuffered, Some(previous)) = (model.overlap, earlier.last()) {
            first_cycle = first_cycle.max(previous.done + model.lengths.setup);
            require(
                has_start || first_cycle == seen.edge,
                "a decode is set up after the done before it",
            )?;
        }
        if edges.table.has(Signal::Decoding) {
            let may_stay_high = self.lead.cycles + self.tail.cycles == 0;
            let begins = edges.rises(Signal::Decoding, context, first_cycle);
            require(
                begins || may_stay_high,
                "`decoding` first holds exactly a lead after start",
            )?;
        }

        // A trace shows how frames share the PEs only when each comes as soon as it may.
        if let (Overlap::Interleaved, Some(first)) = (model.overlap, earlier.first())
            && first_cycle - first.decode.start != decode.delay
        {
            return Err(Ruling::Open(
                "interleaved frames come at other times than in the model's trace",
            ));
        }
        let after_decode = first_cycle + decode.cycles.len() as isize;
        let done = self.tail.end(edges, context, after_decode, &mut waits)?;
        let shown = if has_start {
            start..done + 1
        } else {
            first_cycle..after_decode
        };
        let frame = Frame {
            context,
            shown,
            start,
            after_lead,
            decode: first_cycle..after_decode,
            done,
            waits,
        };
        self.judge_marks(&frame)?;
        Ok(frame)
    }

    /// Requires that the dump shows the whole frame, and each of its marks.
    fn judge_marks(&self, frame: &Frame) -> Step {
        let edges = self.edges;
        // Only the edge after a decode shows that the decode is no longer than the model's.
        let needed = frame.shown.start..frame.shown.end.max(frame.decode.end + 1);
        require(needed.end <= edges.all().end, "the last frame is finished")?;
        require(!edges.any_is(Kind::Gap, needed), "no gap touches a frame")?;
        require(
            !edges.any_is(Kind::Reset, frame.shown.clone()),
            "no reset is within a frame",
        )?;
        if edges.table.has(Signal::Decoding) {
            let holds = |edge| edges.holds(Signal::Decoding, frame.context, edge);
            require(
                frame.decode.clone().all(holds),
                "`decoding` holds for the model's cycles",
            )?;
        }
        if edges.table.has(Signal::Done) {
            let dones = marks(edges, self.model, Signal::Done, frame.context);
            require(
                dones.contains(&frame.done),
                "`done` rises at the edge after the tail",
            )?;
        }
        Ok(())
    }

    /// The timeline of each frame. `decodes` has what the model does with each.
    pub fn lay(&self, sightings: &[Sighting], decodes: &[Decode]) -> Step<Vec<Frame>> {
        let mut frames = Vec::new();
        for (&seen, decode) in sightings.iter().zip(decodes) {
            frames.push(self.lay_one(&frames, seen, decode)?);
        }
        for context in 0..self.edges.table.contexts() {
            for edge in self.edges.highs(Signal::Decoding, context) {
                let is_decoding =
                    |frame: &Frame| frame.context == context && frame.decode.contains(&edge);
                require(
                    frames.iter().any(is_decoding),
                    "`decoding` holds only in a decode",
                )?;
            }
        }
        Ok(frames)
    }
}

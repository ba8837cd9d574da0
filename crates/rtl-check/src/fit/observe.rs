//! Reads the frames of a dump as they are, with no model beside them.

use std::collections::BTreeMap;

use files::bail;
use sim::{Design, Result};
use waveform::dump::Dump;
use waveform::expr::Names;
use waveform::sampling::{Edges, Gap, Observer, Sampler};

use crate::check::Job;
use crate::judge::{Event, FrameFinder, Handshake, Probe, Seen};
use crate::map::Map;
use crate::options::Options;

/// The cycles of so many frames of each length are kept. The final check takes all.
const KEPT_FRAMES: usize = 5;
const MAX_CYCLES: usize = 1 << 22;

/// The words of one frame on one port.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Words {
    pub(super) words: u64,
    pub(super) bits: u64,
    pub(super) first_edge: u64,
    /// How many cycles the frame had waited when the first word passed.
    pub(super) earlier_waits: u64,
    /// The cycles since the first word in which neither a word has passed nor the decoder has waited.
    idle_cycles: u64,
    /// How many of the idle cycles came before the newest word.
    paused_cycles: u64,
}

impl Words {
    /// Takes an edge, at which a word passes or the decoder waits or neither.
    fn follow(&mut self, has_word: bool, is_waiting: bool) {
        if has_word {
            self.words += 1;
            self.paused_cycles = self.idle_cycles;
        } else if self.words > 0 && !is_waiting {
            self.idle_cycles += 1;
        }
    }

    /// Whether the words came in consecutive cycles, apart from waits.
    pub(super) fn is_burst(&self) -> bool {
        self.paused_cycles == 0
    }
}

/// One frame as the dump shows it. Its times are numbers of edges.
#[derive(Clone, Debug, Default)]
pub(super) struct SeenFrame {
    pub(super) number: u64,
    pub(super) start: Option<u64>,
    pub(super) first_cycle: Option<u64>,
    /// The first edge after the decode.
    pub(super) decode_end: Option<u64>,
    pub(super) done: Option<u64>,
    pub(super) load: Words,
    /// The cycles between start and the decode in which the decoder waited for a neighbour. If the map has no
    /// `decoding`, these are all such cycles up to done.
    pub(super) waits_before: u64,
    /// The same between the decode and done.
    pub(super) waits_after: u64,
    /// The words of bits that came out after the decode, up to done.
    pub(super) unload: Words,
    /// Whether bits came out after done.
    pub(super) has_late_bits: bool,
    /// The highest stage of an f or g.
    pub(super) top_stage: Option<i32>,
    /// The cycles of the decode. They are left out once enough frames of the same length have been kept.
    pub(super) cycles: Vec<Seen>,
    is_hidden: bool,
}

pub(super) struct Observed {
    /// The frames that are picked, and that are seen from beginning to end.
    pub(super) frames: Vec<SeenFrame>,
    pub(super) probe: Probe,
}

struct Recorder<'a> {
    map: &'a Map,
    options: &'a Options,
    finder: FrameFinder,
    frames: Vec<SeenFrame>,
    /// The LLRs that have come in since the last decode began.
    load: Words,
    /// How many frames have had their cycles kept, for each top stage.
    kept: BTreeMap<Option<i32>, usize>,
}

impl SeenFrame {
    /// The frame's own cycles from start until its last word of LLRs is in. They are 0 if the map shows no
    /// LLRs, or if those came before start.
    pub(super) fn cycles_to_load(&self) -> u64 {
        let load = self.load;
        let Some(start) = self.start.filter(|_| load.words > 0) else {
            return 0;
        };
        let loaded = load.first_edge + load.words + load.paused_cycles;
        loaded.saturating_sub(start + load.earlier_waits)
    }

    fn is_before_decode(&self) -> bool {
        self.first_cycle.is_none() && self.done.is_none()
    }

    fn has_ended(&self, map: &Map) -> bool {
        (map.decoding.is_none() || self.decode_end.is_some())
            && (map.done.is_none() || self.done.is_some())
    }
}

impl Recorder<'_> {
    fn frame(&mut self, number: u64) -> &mut SeenFrame {
        &mut self.frames[number as usize - 1]
    }

    fn hide_open_frames(&mut self) {
        let newest_first = self.frames.iter_mut().rev();
        for frame in newest_first.take_while(|frame| !frame.has_ended(self.map) && !frame.is_hidden)
        {
            frame.is_hidden = true;
        }
        self.load = Words::default();
    }

    fn cycle(&mut self, number: u64, edges: &Edges) -> Result<()> {
        let seen = self.map.probe.observe(edges);
        let frame = &mut self.frames[number as usize - 1];
        if frame.first_cycle.is_none() {
            frame.first_cycle = Some(edges.number());
            frame.load = std::mem::take(&mut self.load);
        }
        if frame.cycles.len() == MAX_CYCLES {
            bail!(
                "a decode of over 2^22 cycles is not fitted; check `decoding` in the map, or dump a shorter code"
            );
        }
        if seen.class.has_stage() {
            frame.top_stage = frame.top_stage.max(seen.stage);
        }
        frame.cycles.push(seen);
        Ok(())
    }

    fn end_decode(&mut self, number: u64, edge: u64) {
        let frame = &mut self.frames[number as usize - 1];
        frame.decode_end = Some(edge);
        let kept = self.kept.entry(frame.top_stage).or_default();
        if *kept < KEPT_FRAMES && !frame.is_hidden && self.options.picks(number) {
            *kept += 1;
        } else {
            frame.cycles = Vec::new();
        }
    }

    /// Notes any word of LLRs that comes in, and returns whether one does.
    fn follow_llrs(&mut self, edges: &Edges) -> bool {
        let bits = self.map.llrs.as_ref().map_or(0, |port| port.bits_at(edges));
        if bits > 0 && self.load.words == 0 {
            let loading = self.frames.last().filter(|frame| frame.is_before_decode());
            self.load.first_edge = edges.number();
            self.load.earlier_waits = loading.map_or(0, |frame| frame.waits_before);
        }
        self.load.bits += bits as u64;
        self.load
            .follow(bits > 0, self.map.waiting.at(edges).input == Some(true));
        bits > 0
    }

    /// Charges this edge to the frames that wait in it. A cycle in which a word passes is no wait.
    fn follow_waits(&mut self, takes_llrs: bool, edges: &Edges) {
        let map = self.map;
        let waits = map.waiting.at(edges);
        let input_waits = waits.input == Some(true);
        let output_waits = waits.output == Some(true);
        let gives_bits = map
            .bits
            .iter()
            .any(|bits| bits.strobe.holds(edges) == Some(true));
        if let Some(newest) = self.frames.last_mut() {
            let is_past_done = newest.done.is_some_and(|done| done < edges.number());
            newest.has_late_bits |= gives_bits && is_past_done;
        }
        let is_under_way = |frame: &&mut SeenFrame| {
            !frame.is_hidden && (!frame.has_ended(map) || frame.done == Some(edges.number()))
        };
        for frame in self.frames.iter_mut().rev().take_while(is_under_way) {
            if frame.decode_end.is_some() {
                frame.waits_after += u64::from(output_waits && !gives_bits && frame.done.is_none());
                frame.unload.follow(gives_bits, output_waits);
            } else if frame.is_before_decode() {
                // Without `decoding`, unloading cannot be told from the cycles before it.
                let may_unload = map.decoding.is_none();
                let is_waiting = input_waits || (output_waits && may_unload);
                let passes_word = takes_llrs || (gives_bits && may_unload);
                frame.waits_before += u64::from(is_waiting && !passes_word);
            }
        }
    }

    fn event(&mut self, event: Event, edges: &Edges) -> Result<()> {
        let edge = edges.number();
        match event {
            Event::Begin(number) => self.frames.push(SeenFrame {
                number,
                ..SeenFrame::default()
            }),
            Event::Start(number) => self.frame(number).start = Some(edge),
            Event::Cycle(number) => self.cycle(number, edges)?,
            Event::DecodeEnd(number) => self.end_decode(number, edge),
            Event::Done(number) => {
                self.frame(number).done = Some(edge);
                if self.map.decoding.is_none() {
                    self.frame(number).load = std::mem::take(&mut self.load);
                }
            }
            Event::AlreadyRunning(number) | Event::RoseFromUnknown(number, _) => {
                self.frame(number).is_hidden = true
            }
            Event::StrayDone | Event::Unknown(_) => {}
        }
        Ok(())
    }
}

impl Observer for Recorder<'_> {
    fn edge(&mut self, edges: &Edges) -> files::Result<()> {
        let levels = self.map.levels(edges);
        match self.map.is_reset(edges) {
            None => self.finder.gap(),
            Some(true) => {
                // A reset may come in the very cycle after a decode.
                if let Some(number) = self.finder.decoding_frame() {
                    self.end_decode(number, edges.number());
                }
                self.hide_open_frames();
                self.finder.reset(levels);
            }
            Some(false) => {
                let takes_llrs = self.follow_llrs(edges);
                let mut events = Vec::new();
                self.finder.edge(levels, &mut events);
                for event in events {
                    self.event(event, edges)?;
                }
                self.follow_waits(takes_llrs, edges);
            }
        }
        Ok(())
    }

    fn gap(&mut self, _: Gap) {
        self.hide_open_frames();
        self.finder.gap();
    }
}

/// Reads the frames of a dump. If the map has contexts, only the frames of the first context are read.
pub(super) fn observe(job: &Job, design: &Design) -> Result<Observed> {
    // Widths are not known yet, so only the bits of the input are counted.
    let mut written = job.written.clone();
    written.values.clear();
    if let Some(llrs) = &mut written.llrs {
        llrs.lane_bits = llrs.lane_bits.or(Some(1));
    }
    let (declared, body) = Dump::open(job.dump)?;
    let mut names = Names::new(&declared.signals, written.scope.as_deref());
    let map = Map::bind(&written, job.file, &mut names, declared.timescale, design)?.remove(0);
    let recorder = Recorder {
        map: &map,
        options: job.options,
        finder: FrameFinder::new(Handshake {
            is_mapped: map.start.is_some(),
            are_strobes: design.architecture().is_unrolled(),
            is_instant: false,
        }),
        frames: Vec::new(),
        load: Words::default(),
        kept: BTreeMap::new(),
    };
    let mut sampler = Sampler::new(
        &map.sampling,
        map.gate.as_ref(),
        &names.layout,
        declared.timescale,
        recorder,
    )?;
    body.stream(&mut sampler)?;
    sampler.finish()?;

    let mut frames = sampler.observer.frames;
    frames.retain(|frame| {
        frame.has_ended(&map) && !frame.is_hidden && job.options.picks(frame.number)
    });
    Ok(Observed {
        frames,
        probe: map.probe,
    })
}

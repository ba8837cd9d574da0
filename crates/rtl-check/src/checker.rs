//! Follows the frames of a dump, edge by edge.

use std::collections::VecDeque;
use std::path::Path;

use hw_model::Machine;
use sim::files::LlrFile;
use sim::trace::Window;
use sim::{Design, Error, Result};

use crate::data::Awaited;
use crate::diagnose;
use crate::dump::{Dump, show_time};
use crate::expr::{Expr, Names};
use crate::map::Map;
use crate::report::{Divergence, FrameReport, Mismatch, Report, Verdict};
use crate::sampler::{Edges, Sampler};
use crate::timing::{Expected, Seen, expected};

/// Of one frame, so many more cycles than the model's are kept for the diagnosis.
const KEPT_BEYOND: usize = 1 << 20;
/// A start pulse that never leads to a done must not fill the memory.
const MAX_OPEN_FRAMES: usize = 1024;

/// What to check, beyond the map.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The frames' channel LLRs, for checking the bits.
    pub llrs: Option<LlrFile>,
    /// The frames to check, from 1. By default, all.
    pub frames: Option<Window>,
}

impl Options {
    /// The file holds every frame of the dump if it is long enough for that, and else the picked ones.
    pub(crate) fn llr_index(&self, frame: u64) -> Option<usize> {
        let (lines, picked) = (self.llrs.as_ref()?.frames().len(), self.frames.as_ref());
        let only_picked = picked.filter(|picked| picked.greatest_named() > lines as u64);
        Some(only_picked.map_or(frame as usize - 1, |picked| {
            (1..frame)
                .filter(|&earlier| picked.contains(earlier))
                .count()
        }))
        .filter(|&index| index < lines)
    }
}

/// A frame that has begun, and may still have something to show.
#[derive(Default)]
struct Open {
    report: FrameReport,
    picked: bool,
    start: Option<u64>,
    first_cycle: Option<u64>,
    /// The first edge after the decode.
    decoded: Option<Moment>,
    done: bool,
    awaited: Option<Awaited>,
}

#[derive(Clone, Copy)]
struct Moment {
    edge: u64,
    time: u64,
    exponent: Option<i8>,
}

impl Open {
    fn fail(&mut self, timing: bool, now: Moment, message: impl Into<String>) {
        let cycle = self
            .first_cycle
            .map_or(now.edge - self.start.unwrap_or(now.edge), |first| {
                now.edge + 1 - first
            });
        let report = &mut self.report;
        let (verdict, error) = if timing {
            (&mut report.timing, &mut report.timing_error)
        } else {
            (&mut report.data, &mut report.data_error)
        };
        *verdict = Verdict::Fail;
        error.get_or_insert_with(|| {
            Box::new(Divergence {
                cycle,
                time: show_time(now.time, now.exponent),
                message: message.into(),
            })
        });
    }
}

struct Checker<'a> {
    design: &'a Design,
    map: &'a Map<Expr>,
    options: &'a Options,
    machine: Machine<'a>,
    expected: Vec<Expected>,
    expected_total: u64,
    now: Moment,
    /// The last known level of start, decoding and done.
    levels: [Option<bool>; 3],
    begun: u64,
    open: VecDeque<Open>,
    /// The cycles of the newest decode.
    seen: Vec<Seen>,
    shown: Option<(u64, Vec<Seen>)>,
    shows_failure: bool,
    frames: Vec<FrameReport>,
    problems: Vec<String>,
    mismatch: Option<Mismatch>,
}

/// Checks `dump`, a VCD or FST file, against `design`. A mismatch is a report, not an error.
pub fn check(design: &Design, dump: &Path, map: &Path, options: &Options) -> Result<Report> {
    let ((written, file), mut opened) = (Map::read(map)?, Dump::open(dump)?);
    if options.llrs.is_some() && written.bits.is_none() {
        return Err(file
            .error_in(
                "bits",
                "LLRs are given, but the map has no bits to compare; add them, or leave --llr out",
            )
            .into());
    }
    let signals = std::mem::take(&mut opened.signals);
    let mut names = Names::new(&signals, written.scope.as_deref());
    let map = written.bind(&file, &mut names)?;
    let expected = expected(design)?;
    let mut checker = Checker {
        design,
        map: &map,
        options,
        machine: design.machine()?,
        expected_total: design
            .architecture()
            .frame
            .cycles(
                design.length().get(),
                design.code()?.information_bits(),
                expected.len() as u64,
            )
            .total,
        expected,
        now: Moment {
            edge: 0,
            time: 0,
            exponent: opened.exponent,
        },
        levels: [None; 3],
        begun: 0,
        open: VecDeque::new(),
        seen: Vec::new(),
        shown: None,
        shows_failure: false,
        frames: Vec::new(),
        problems: Vec::new(),
        mismatch: None,
    };
    let mut sampler = Sampler::new(&names, signals.len(), &map.clock, |edges: &Edges| {
        checker.edge(edges)
    })?;
    let cut_off = opened.stream(&sampler.wanted(), &mut sampler)?;
    let edges = sampler.finish()?;
    tracing::debug!(edges, frames = checker.begun, "dump read");
    checker.problems.extend(cut_off);
    checker.finish(edges, dump)
}

impl Checker<'_> {
    fn problem(&mut self, message: &str) {
        if !self.problems.iter().any(|known| known.starts_with(message)) {
            self.problems.push(format!(
                "{message} (first at {})",
                show_time(self.now.time, self.now.exponent)
            ));
        }
    }

    /// Whether a condition holds, and whether it did before. X passes for false until a first known value.
    fn level(&mut self, index: usize, edges: &Edges) -> (bool, bool) {
        let (name, expr) = [
            ("start", &self.map.start),
            ("decoding", &self.map.decoding),
            ("done", &self.map.done),
        ][index];
        let (level, before) = (
            expr.as_ref().map_or(Some(false), |expr| expr.holds(edges)),
            self.levels[index],
        );
        let busy = self
            .open
            .iter()
            .any(|frame| frame.picked && !self.is_timed(frame));
        // An expression with $future is unknown at the very end of any dump.
        if level.is_none() && before.is_some() && (busy || self.begun > 0 && !edges.is_near_end()) {
            self.problem(&format!("`{name}` is X or Z outside reset"));
        }
        self.levels[index] = level.or(before);
        (self.levels[index] == Some(true), before == Some(true))
    }

    fn is_timed(&self, frame: &Open) -> bool {
        (self.map.decoding.is_none() || frame.decoded.is_some())
            && (self.map.done.is_none() || frame.done)
    }

    fn begin(&mut self) -> Result<usize> {
        if self.open.len() == MAX_OPEN_FRAMES {
            return Err(Error::new(format!(
                "over {MAX_OPEN_FRAMES} frames have begun and not ended; check start, done and bits in the map"
            )));
        }
        self.begun += 1;
        let mut frame = Open {
            picked: self
                .options
                .frames
                .as_ref()
                .is_none_or(|picked| picked.contains(self.begun)),
            ..Open::default()
        };
        let expected_cycles = if self.map.decoding.is_some() {
            self.expected.len() as u64
        } else {
            self.expected_total
        };
        let expected_start_to_done = self.map.start.as_ref().map(|_| self.expected_total);
        frame.report = FrameReport {
            frame: self.begun,
            expected_cycles,
            expected_start_to_done,
            timing: Verdict::Pass,
            ..FrameReport::default()
        };
        if let Some((bits, file)) = self
            .map
            .bits
            .as_ref()
            .zip(self.options.llrs.as_ref())
            .filter(|_| {
                frame.picked
                    || self
                        .map
                        .bits
                        .as_ref()
                        .is_some_and(|bits| bits.overlaps_next_frame)
            })
        {
            // A frame that is not picked still takes its share of an overlapping stream.
            let zeros = vec![0.0; self.design.length().get() as usize];
            match self
                .options
                .llr_index(self.begun)
                .and_then(|index| file.frames().nth(index))
                .or((!frame.picked).then_some(&zeros))
            {
                Some(llrs) => {
                    frame.awaited = Some(Awaited::new(
                        self.design,
                        &mut self.machine,
                        llrs,
                        bits.content,
                    )?);
                    frame.report.data = Verdict::Pass;
                }
                None => frame.fail(
                    false,
                    self.now,
                    "the LLR file has no line for this frame; add it, or pick frames with --frame",
                ),
            }
        }
        self.open.push_back(frame);
        Ok(self.open.len() - 1)
    }

    fn edge(&mut self, edges: &Edges) -> Result<()> {
        (self.now.edge, self.now.time) = (edges.number, edges.time());
        match self
            .map
            .reset
            .as_ref()
            .map_or(Some(false), |reset| reset.holds(edges))
        {
            Some(false) => {}
            reset => {
                // A reset may come in the very cycle after a decode.
                if self.levels[1] == Some(true)
                    && self.open.iter().any(|frame| {
                        frame
                            .first_cycle
                            .is_some_and(|first| first + self.expected.len() as u64 == edges.number)
                    })
                {
                    self.decode(false, edges)?;
                }
                self.levels = [None; 3];
                return self.close_all(if reset.is_some() {
                    "a reset ends the frame early"
                } else {
                    "`reset` is X or Z in the frame"
                });
            }
        }
        if self.level(2, edges) == (true, false) {
            self.done();
        }
        if self.level(0, edges) == (true, false) {
            let index = self.begin()?;
            self.open[index].start = Some(edges.number);
        }
        let (decoding, was_decoding) = self.level(1, edges);
        if decoding || was_decoding {
            self.decode(decoding, edges)?;
        }
        self.bits(edges);
        while self.open.len() > 1
            && self.is_timed(&self.open[0])
            && !self.awaits_bits(&self.open[0])
        {
            self.close("")?;
        }
        Ok(())
    }

    fn awaits_bits(&self, frame: &Open) -> bool {
        let stream = self
            .map
            .bits
            .as_ref()
            .filter(|bits| bits.overlaps_next_frame);
        stream
            .zip(frame.awaited.as_ref())
            .is_some_and(|(bits, awaited)| awaited.incomplete(bits).is_some())
    }

    fn done(&mut self) {
        let Some(frame) = self.open.iter_mut().find(|frame| !frame.done) else {
            // Some designs hold done high while they are idle.
            return if self.begun > 0 {
                self.problem("`done` rises without a frame that has started")
            };
        };
        frame.done = true;
        frame.report.measured_start_to_done = frame.start.map(|start| self.now.edge - start);
        if let Some(measured) = frame
            .report
            .measured_start_to_done
            .filter(|&measured| measured != self.expected_total)
        {
            frame.fail(
                true,
                self.now,
                format!(
                    "done comes {measured} cycles after start, and {} in the model",
                    self.expected_total
                ),
            );
        }
        if self.map.decoding.is_none() {
            frame.report.measured_cycles = frame.report.measured_start_to_done;
        }
    }

    /// A decode cycle, or the first cycle after the decode.
    fn decode(&mut self, decoding: bool, edges: &Edges) -> Result<()> {
        let index = self
            .open
            .iter()
            .position(|frame| frame.decoded.is_none())
            .map_or_else(|| self.begin(), Ok)?;
        let frame = &mut self.open[index];
        let cycle = (edges.number - *frame.first_cycle.get_or_insert(edges.number)) as usize;
        if self.map.start.is_some() && frame.start.is_none() {
            frame.fail(true, self.now, "the decode begins without a start");
        }
        let (expected, seen) = (
            self.expected.get(cycle).copied(),
            (decoding && frame.picked).then(|| self.map.observe(edges)),
        );
        if frame.picked
            && frame.report.timing_error.is_none()
            && !expected
                .zip(seen)
                .map_or(expected.is_none() && !decoding, |(expected, seen)| {
                    self.map.agrees(expected, seen)
                })
        {
            let expected = expected.map_or("the decode to be over".into(), |expected| {
                expected.to_string()
            });
            let seen = seen.map_or("the decode is over".into(), |seen| {
                self.map.describe_seen(seen)
            });
            frame.fail(true, self.now, format!("expected {expected}; seen {seen}"));
        }
        if cycle == 0 {
            self.seen.clear();
        }
        self.seen.extend(
            seen.filter(|_| self.mismatch.is_none() && cycle < self.expected.len() + KEPT_BEYOND),
        );
        if !decoding {
            (frame.decoded, frame.report.measured_cycles) = (Some(self.now), Some(cycle as u64));
            self.explain(index)?;
        }
        Ok(())
    }

    /// Diagnoses the first frame that leaves the schedule.
    fn explain(&mut self, index: usize) -> Result<()> {
        let frame = &self.open[index];
        if !frame.picked || self.mismatch.is_some() {
            return Ok(());
        }
        let FrameReport { timing, data, .. } = frame.report;
        if self.shown.is_none()
            || timing == Verdict::Fail
            || data == Verdict::Fail && !self.shows_failure
        {
            self.shown = Some((frame.report.frame, self.seen.clone()));
            self.shows_failure = timing.max(data) == Verdict::Fail;
        }
        if let Some(error) = &frame.report.timing_error {
            let cycles = diagnose::Cycles {
                design: self.design,
                map: self.map,
                expected: &self.expected,
                exponent: self.now.exponent,
            };
            self.mismatch = Some(cycles.mismatch(&frame.report, error.cycle, &self.seen)?);
        }
        Ok(())
    }

    fn bits(&mut self, edges: &Edges) {
        let Some(map) = self
            .map
            .bits
            .as_ref()
            .filter(|_| self.options.llrs.is_some())
        else {
            return;
        };
        let index = self
            .open
            .iter()
            .position(|frame| self.awaits_bits(frame))
            .or(self.open.len().checked_sub(1));
        let Some(frame) = index.map(|index| &mut self.open[index]) else {
            return;
        };
        // An X on the strobe gives no bits, so the frame fails if it needed them.
        if map.strobe.holds(edges) == Some(true)
            && let Some(message) = frame
                .awaited
                .as_mut()
                .and_then(|awaited| awaited.take(map, edges))
        {
            frame.fail(false, self.now, message);
        }
    }

    /// Closes the oldest frame. `reason` says why, if it is unfinished.
    fn close(&mut self, reason: &str) -> Result<()> {
        if !self.is_timed(&self.open[0]) {
            self.open[0].fail(true, self.now, reason);
            if self.open[0].first_cycle.is_some() && self.open[0].decoded.is_none() {
                self.explain(0)?;
            }
        }
        let Some(mut frame) = self.open.pop_front().filter(|frame| frame.picked) else {
            return Ok(());
        };
        if let Some(message) = self
            .map
            .bits
            .as_ref()
            .zip(frame.awaited.as_ref())
            .and_then(|(bits, awaited)| awaited.incomplete(bits))
        {
            frame.fail(false, frame.decoded.unwrap_or(self.now), message);
        }
        if let Some(hint) = diagnose::frame_hint(
            &frame.report,
            frame
                .start
                .zip(frame.first_cycle)
                .map(|(start, first)| first - start),
        ) {
            let mismatch = self.mismatch.get_or_insert_with(|| Mismatch {
                frame: frame.report.frame,
                ..Mismatch::default()
            });
            mismatch
                .hints
                .extend((mismatch.frame == frame.report.frame).then_some(hint));
        }
        self.frames.push(frame.report);
        Ok(())
    }

    fn close_all(&mut self, reason: &str) -> Result<()> {
        (0..self.open.len()).try_for_each(|_| self.close(reason))
    }

    fn finish(mut self, edges: u64, dump: &Path) -> Result<Report> {
        self.close_all("the dump ends before the frame does")?;
        let lines = self
            .options
            .llrs
            .as_ref()
            .map_or(0, |file| file.frames().len() as u64);
        let wanted = self
            .options
            .frames
            .as_ref()
            .map_or(lines, Window::greatest_named);
        self.problems.extend(match self.begun {
            _ if edges == 0 => Some("the clock never rises; check `clock` in the map".into()),
            0 => Some(format!(
                "no frame begins in {edges} clock edges; check `decoding`, `start` and `reset` in the map"
            )),
            begun if begun < wanted => {
                Some(format!("the dump has {begun} frame(s), and --frame or the LLR file asks for {wanted}"))
            }
            _ => self.frames.is_empty().then(|| "--frame picks no frame; frames count from 1".into()),
        });
        let worst = |verdict: fn(&FrameReport) -> Verdict| {
            self.frames.iter().map(verdict).max().unwrap_or_default()
        };
        let (timing, data) = (worst(|frame| frame.timing), worst(|frame| frame.data));
        Ok(Report {
            name: self.design.name().into(),
            dump: dump.display().to_string(),
            passed: self.problems.is_empty() && timing == Verdict::Pass && data != Verdict::Fail,
            timing,
            data,
            not_checked: self.map.unchecked(self.options.llrs.is_some()),
            problems: self.problems,
            frames: self.frames,
            mismatch: self.mismatch,
            shown: self.shown,
        })
    }
}

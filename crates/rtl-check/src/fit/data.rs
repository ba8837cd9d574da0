//! What only the data shows: the arithmetic, and the size and the sorter of a list.

use std::cell::Cell;

use sim::Result;
use waveform::dump::Dump;
use waveform::expr::Names;

use super::guess::{Guess, with_cycles};
use crate::check::Job;
use crate::map::{Map, ValueProbe};
use crate::report::Report;
use crate::values::other_arithmetic;

/// Each trial reads the dump again. Together they read about so many bytes at most.
const MAX_BYTES: u64 = 1 << 30;
const TRIALS: (u64, u64) = (24, 1500);

/// An arithmetic with a width that no bus has, so that each bus is read by the width of its own lanes.
const UNUSUAL: &str = "Fixed(channel_bits: 23, internal_bits: 23)";

/// How far a check gets. The greater is the better.
type Progress = (bool, usize, u64);

fn progress(report: &Report) -> Progress {
    let errors = report.frames.iter().filter_map(|frame| frame.first_error());
    let (count, cycles) = errors.fold((0, 0), |(count, cycles), (cycle, _)| {
        (count + 1, cycles + cycle)
    });
    (report.passed, report.frames.len() - count, cycles)
}

pub(super) struct Trials<'a> {
    job: Job<'a>,
    left: Cell<u64>,
}

impl<'a> Trials<'a> {
    pub(super) fn new(job: &Job<'a>) -> Self {
        let bytes = job.dump.metadata().map_or(0, |file| file.len());
        Self {
            job: Job {
                explains: false,
                ..*job
            },
            left: Cell::new((MAX_BYTES / (bytes + 1)).clamp(TRIALS.0, TRIALS.1)),
        }
    }

    /// Checks the dump against a guess. Returns `None` if the guess cannot be checked, or no trials are left.
    fn run(&self, guess: &Guess) -> Option<Progress> {
        let design = guess.design().ok()?;
        self.left.set(self.left.get().checked_sub(1)?);
        self.job.run(&design).ok().map(|report| progress(&report))
    }

    pub(super) fn agrees(&self, guess: &Guess) -> bool {
        self.run(guess).is_some_and(|(passed, ..)| passed)
    }

    /// The width of an LLR on the map's buses.
    fn lane_bits(&self, guess: &Guess) -> Result<Option<u64>> {
        let design = guess.with("llr", UNUSUAL).design()?;
        let (declared, _) = Dump::open(self.job.dump)?;
        let mut written = self.job.written.clone();
        written.llrs = None;
        let mut names = Names::new(&declared.signals, written.scope.as_deref());
        let maps = Map::bind(
            &written,
            self.job.file,
            &mut names,
            declared.timescale,
            &design,
        )?;
        Ok(maps[0].values.iter().filter_map(ValueProbe::llr_bits).max())
    }

    /// The formats that the widths in the dump suggest, the likeliest first.
    fn formats<'g>(
        &self,
        guess: &Guess<'g>,
        channel_bits: Option<u64>,
        stages: u64,
    ) -> Vec<Guess<'g>> {
        let fixed = |channel: u64, internal: u64| {
            guess.with(
                "llr",
                format!(
                    "Fixed(channel_bits: {channel}, internal_bits: {})",
                    internal.max(channel)
                ),
            )
        };
        let internal_bits = self.lane_bits(guess).ok().flatten();
        match (channel_bits, internal_bits) {
            _ if guess.is_stated("llr") => vec![guess.clone()],
            (Some(channel), Some(internal)) => vec![fixed(channel.min(internal), internal)],
            (Some(channel), None) => {
                vec![fixed(channel, channel), fixed(channel, channel + stages)]
            }
            (None, Some(internal)) => vec![fixed(internal, internal)],
            // Where only bits are seen, the width is a guess, which `improve` may mend.
            (None, None) => [guess.clone()]
                .into_iter()
                .chain([8, 6, 4, 16].map(|bits| fixed(bits, bits)))
                .collect(),
        }
    }

    /// Makes the single change that gets the check furthest, until none does.
    fn improve<'g>(&self, mut best: (Progress, Guess<'g>)) -> (Progress, Guess<'g>) {
        while !best.0.0 {
            let start = best.clone();
            for guess in changes(&start.1) {
                if let Some(progress) = self
                    .run(&guess)
                    .filter(|progress| !best.0.0 && *progress > best.0)
                {
                    best = (progress, guess);
                }
                if best.0.0 {
                    break;
                }
            }
            if best.0 == start.0 {
                break;
            }
        }
        best
    }

    /// With `is_thorough`, the timing is right, so that what is still wrong is of the data.
    pub(super) fn solve<'g>(
        &self,
        guess: &Guess<'g>,
        channel_bits: Option<u64>,
        stages: u64,
        is_thorough: bool,
    ) -> Guess<'g> {
        let mut starts = Vec::new();
        for list in lists(guess) {
            for guess in self.formats(&list, channel_bits, stages) {
                match self.run(&guess) {
                    Some((passed, ..)) if passed || !is_thorough => return guess,
                    progress => starts.extend(progress.map(|progress| (progress, guess))),
                }
            }
        }
        starts.sort_by_key(|(progress, _)| std::cmp::Reverse(*progress));
        let mut best: Option<(Progress, Guess)> = None;
        for start in starts.into_iter().take(4) {
            if best.as_ref().is_none_or(|(progress, _)| !progress.0) {
                best = best
                    .into_iter()
                    .chain([self.improve(start)])
                    .rev()
                    .max_by_key(|(progress, _)| *progress);
            }
        }
        match best {
            Some(((true, ..), found)) => self.simplify(found, guess),
            Some((_, nearest)) => nearest,
            None => guess.clone(),
        }
    }

    fn simplify<'g>(&self, mut found: Guess<'g>, start: &Guess) -> Guess<'g> {
        for (path, _) in found.settings.clone() {
            let simpler = found.without(&path);
            if start.get(&path).is_none() && path != "llr" && self.agrees(&simpler) {
                found = simpler;
            }
        }
        found
    }
}

/// The sizes and sorters that a list may have.
fn lists<'g>(guess: &Guess<'g>) -> Vec<Guess<'g>> {
    let mut all = vec![guess.clone()];
    if let Some(least) = guess.number("list.size") {
        all = (0..5)
            .map(|doublings| guess.with("list.size", least << doublings))
            .collect();
    }
    if guess
        .architecture()
        .is_some_and(|architecture| architecture.list.is_some())
    {
        for (path, value) in [("list.slots", "InPlace"), ("list.sorter", "Bitonic")] {
            let others: Vec<_> = all
                .iter()
                .filter(|guess| !guess.is_stated(path))
                .map(|guess| guess.with(path, value))
                .collect();
            all.extend(others);
        }
    }
    all
}

/// The guesses that differ in one setting, or in two that hide each other.
fn changes<'g>(guess: &Guess<'g>) -> Vec<Guess<'g>> {
    let Ok(design) = guess.design() else {
        return Vec::new();
    };
    let mut settings = other_arithmetic(&design);
    settings.extend(["HighestSlot", "Bitonic"].map(|ties| ("list.output_ties", ties.to_string())));
    settings.extend((2..=16).map(|bits| ("llr.channel_bits", bits.to_string())));
    let mut all: Vec<Guess> = settings
        .iter()
        .map(|(path, value)| guess.with(path, value))
        .collect();

    // The timing cannot tell a read latency from a pipeline, but operands come between them.
    let [pipeline, read] = ["pe.pipeline_cycles", "memory.read_latency_cycles"];
    if !guess.is_stated(pipeline) && !guess.is_stated(read) {
        let total = guess.number(pipeline).unwrap_or(0) + guess.number(read).unwrap_or(0);
        all.extend((0..=total).map(|cycles| {
            with_cycles(&with_cycles(guess, read, cycles), pipeline, total - cycles)
        }));
    }
    all.retain(|other| other.settings != guess.settings);
    all
}

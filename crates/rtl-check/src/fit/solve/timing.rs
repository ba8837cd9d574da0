//! Explains a decode in rounds, from the plainest rules to the least plain, until one is exact.

use super::climb::{Found, Knob, best, climb};
use super::knobs::{CLASSES, Knobs};
use super::scheduler::Parts;
use super::simplify::simplify;
use super::tables::{fill, takes_table};
use super::target::{Target, View};
use super::walks::{WHOLE_WALK, named, solve_rules, walked, with_pes_of_walk, with_scheduler};
use super::work;
use crate::fit::guess::{Guess, with_cycles};
use crate::judge::Class;

/// The cycles that one round may simulate. That is about a second.
const ROUND_CYCLES: u64 = 12_000_000;
/// How many guesses a climb expands in a first look at each start.
const FIRST_EXPANSIONS: usize = 7;
/// How many guesses a climb expands in a longer look at the best starts.
const LONGER_EXPANSIONS: usize = 40;
/// So many of the nearest guesses get the longer look, and the later rounds.
const SHORT_LIST: usize = 4;
/// The named schedulers that are taken further, where several walk alike.
const MAX_SCHEDULERS: usize = 3;
/// Where nothing is exact, so many runs of the nearest may be too long.
const TOLERANCE: usize = 2;

struct Search<'a, 't> {
    target: &'t Target<'t>,
    /// The guesses whose operations come in the right order.
    skeletons: Vec<Guess<'a>>,
    /// Each guess whose work is solved, and the best that came of it.
    climbs: Vec<(Guess<'a>, Found<'a>)>,
}

impl<'a> Search<'a, '_> {
    fn best(&self) -> Option<Found<'a>> {
        best(self.climbs.iter().map(|(_, found)| found.clone()))
    }

    fn is_done(&self) -> bool {
        self.climbs.iter().any(|(_, found)| found.measure.is_exact)
    }

    /// Whether nothing that follows from `start` could be better than what is known.
    fn is_beaten(&self, start: &Guess) -> bool {
        let beats = |found: &Found| {
            found.measure.is_exact && found.guess.complexity() <= start.complexity()
        };
        self.target.is_spent() || self.climbs.iter().any(|(_, found)| beats(found))
    }

    fn short_list(&mut self) -> Vec<(Guess<'a>, Found<'a>)> {
        self.climbs.sort_by_key(|(_, found)| found.rank());
        let mut list: Vec<(Guess, Found)> = Vec::new();
        for (start, found) in &self.climbs {
            if list.len() < SHORT_LIST && list.iter().all(|(own, _)| own.hardware != start.hardware)
            {
                list.push((start.clone(), found.clone()));
            }
        }
        list
    }

    fn keep(&mut self, start: &Guess<'a>, found: Option<Found<'a>>) {
        if let Some(mut found) = found {
            if found.measure.is_exact {
                if !self.is_done() {
                    self.target.grant(ROUND_CYCLES / 2);
                }
                found.guess = simplify(self.target, &found.guess);
            }
            self.climbs.push((start.clone(), found));
        }
    }

    fn climb_idle(&mut self, start: &Guess<'a>, expansions: usize) {
        if !self.is_beaten(start) {
            let knobs = Knobs::new(self.target, start).idle();
            self.keep(
                start,
                climb(self.target, View::PLAIN, start, &knobs, expansions),
            );
        }
    }

    /// The nearest guess does not always lead to the simplest config. A pipeline, above all, looks like a
    /// write latency and an overhead together. So each depth gets a climb of its own.
    fn try_pipelines(&mut self) {
        self.target.grant(ROUND_CYCLES / 2);
        for (start, found) in self.short_list() {
            let [pipeline, write] = ["pe.pipeline_cycles", "memory.write_latency_cycles"];
            let total =
                found.guess.number(pipeline).unwrap_or(0) + found.guess.number(write).unwrap_or(0);
            for depth in (1..=total).rev().filter(|_| start.get(pipeline).is_none()) {
                let piped = start.with(pipeline, depth);
                self.climb_idle(&with_cycles(&piped, write, total - depth), FIRST_EXPANSIONS);
                self.climb_idle(&piped, FIRST_EXPANSIONS);
            }
        }
    }

    /// Work by constant costs, and waits by the pipeline and the controller.
    fn try_schedulers(&mut self, base: &Guess<'a>, schedulers: &[Parts]) {
        self.target.grant(2 * ROUND_CYCLES);
        let mut skeletons = Vec::new();
        for parts in schedulers.iter().flat_map(Parts::mergings) {
            skeletons.extend(work::skeletons(self.target, &with_scheduler(base, &parts)));
        }
        skeletons.retain(|guess| {
            self.skeletons
                .iter()
                .all(|known| known.hardware != guess.hardware)
        });
        skeletons.sort_by_key(Guess::complexity);
        skeletons.dedup_by(|a, b| a.hardware == b.hardware);
        for skeleton in skeletons {
            if !self.is_beaten(&skeleton)
                && let Some(start) = work::solve(self.target, &skeleton, false)
            {
                self.climb_idle(&start, FIRST_EXPANSIONS);
            }
            self.skeletons.push(skeleton);
        }
        if !self.is_done() {
            self.target.grant(ROUND_CYCLES);
            for (start, _) in self.short_list() {
                self.climb_idle(&start, LONGER_EXPANSIONS);
            }
        }
        self.try_pipelines();
    }

    /// A port conflict comes and goes with the latencies, so those are part of each start.
    fn try_memories(&mut self) {
        for (start, found) in self.short_list() {
            let plain = found.guess.without("pe.pipeline_cycles").without("memory.");
            let pes = start
                .architecture()
                .unwrap_or_default()
                .pes(self.target.code.length());
            let mut starts = Vec::new();
            let mut all = [memories(&start, pes), memories(&plain, pes)].concat();
            // An overhead moves the conflicts too, and those that were found may only stand in for some.
            let single = start.with("memory.ports", "Single");
            for overhead in ["g.before", "f.before", "f.after", "g.after"] {
                all.extend(
                    (1..=3).map(|cycles| {
                        single.with(&format!("controller.{overhead}_cycles"), cycles)
                    }),
                );
            }
            for memory in all {
                for (pipeline, write) in
                    (0..6).flat_map(|pipeline| (0..4).map(move |write| (pipeline, write)))
                {
                    let guess = with_cycles(&memory, "pe.pipeline_cycles", pipeline);
                    let guess = with_cycles(&guess, "memory.write_latency_cycles", write);
                    if !self.target.is_spent() {
                        starts.extend(Found::new(self.target, View::PLAIN, guess));
                    }
                }
            }
            starts.sort_by_key(Found::rank);
            // The plainest memory goes first, though others may begin nearer.
            let (plainest, others): (Vec<_>, Vec<_>) = starts.iter().partition(|found| {
                found.guess.get("memory.word_llrs").is_none()
                    && found.guess.get("memory.banks").is_none()
            });
            for found in plainest
                .iter()
                .take(2 * SHORT_LIST)
                .chain(others.iter().take(SHORT_LIST))
            {
                self.climb_idle(&found.guess, FIRST_EXPANSIONS);
            }
        }
    }

    /// Where the RTL shows an f or g while it waits, work and waits cannot be solved apart.
    fn try_shown_waits(&mut self) {
        let view = View::Cycles {
            shows_waiting: true,
        };
        for skeleton in self.skeletons.clone().iter().take(2 * SHORT_LIST) {
            let mut guess = skeleton.clone();
            for class in CLASSES
                .into_iter()
                .filter(|&class| class != Class::F && self.target.is_mapped(class))
            {
                guess = work::solve_class(self.target, &guess, class, false)
                    .map_or(guess, |found| found.guess);
            }
            let counts = (0..self.target.code.length().log2())
                .map(|power| guess.with("pe.count", 1u64 << power));
            let starts: Vec<_> = counts
                .filter(|start| self.target.measure(start, view).is_some())
                .take(3)
                .collect();
            for start in starts {
                let all = Knobs::new(self.target, &start);
                let knobs = [all.idle(), all.work(Class::F)].concat();
                let found = climb(self.target, view, &start, &knobs, 2 * FIRST_EXPANSIONS);
                self.keep(&start, found.filter(|found| found.measure.is_exact));
                if self.is_done() {
                    return;
                }
            }
        }
    }

    fn try_tables_of_work(&mut self) {
        for skeleton in self.skeletons.clone().iter().take(2 * SHORT_LIST) {
            let start = work::solve(self.target, skeleton, true);
            let has_table = |start: &Guess| {
                start
                    .settings
                    .iter()
                    .any(|(_, value)| value.starts_with('['))
            };
            if let Some(start) = start.filter(has_table) {
                self.climb_idle(&start, 2 * FIRST_EXPANSIONS);
            }
            if self.is_done() {
                return;
            }
        }
    }

    /// One table, with constant costs before it, after it, or both.
    fn try_tables_of_waits(&mut self) {
        for (start, found) in self.short_list() {
            let mut bases = vec![found.guess.clone(), start.clone()];
            bases.extend(
                found
                    .guess
                    .settings
                    .iter()
                    .filter(|(path, _)| start.get(path).is_none())
                    .map(|(path, _)| found.guess.without(path)),
            );
            for base in bases {
                let knobs: Vec<Knob> = Knobs::new(self.target, &base)
                    .idle()
                    .into_iter()
                    .filter(takes_table)
                    .collect();
                let single = knobs
                    .iter()
                    .filter_map(|knob| fill(self.target, View::PLAIN, &base, &[knob]));
                let mut filled: Vec<Found> = single.collect();
                filled.sort_by_key(Found::rank);
                for found in filled.iter().take(2) {
                    let knobs = Knobs::new(self.target, &found.guess).idle();
                    let climbed = climb(self.target, View::PLAIN, &found.guess, &knobs, 3);
                    self.keep(&start, climbed.filter(|found| found.measure.is_exact));
                }
                if self.is_done() {
                    return;
                }
            }
        }
    }

    fn try_the_less_plain(&mut self) {
        let rounds = [
            Self::try_tables_of_work,
            Self::try_shown_waits,
            Self::try_memories,
            Self::try_tables_of_waits,
        ];
        for round in rounds {
            if !self.is_done() {
                self.target.grant(ROUND_CYCLES);
                round(self);
            }
        }
    }
}

fn memories<'a>(start: &Guess<'a>, pes: u64) -> Vec<Guess<'a>> {
    let mut all = vec![start.clone(), start.with("memory.ports", "Single")];
    for guess in all.clone() {
        let words = [pes, pes / 2].into_iter().filter(|&word| word > 0);
        all.extend(words.map(|word| guess.with("memory.word_llrs", word)));
    }
    // The first is the ideal memory, to which banks add nothing.
    all.remove(0);
    for guess in all.clone() {
        all.extend([2, 4].map(|banks| guess.with("memory.banks", banks)));
    }
    all
}

/// The nearest guess, and how many f's and g's the best scheduler has right.
fn search<'a>(target: &Target, base: &Guess<'a>, is_thorough: bool) -> (Option<Found<'a>>, usize) {
    let mut search = Search {
        target,
        skeletons: Vec::new(),
        climbs: Vec::new(),
    };
    target.reserve(ROUND_CYCLES * if is_thorough { 6 } else { 2 });
    let mut most_walked = 0;
    let mut schedulers = named(target.code.length().log2());
    schedulers.retain(|parts| {
        let walked = walked(target, base, parts);
        most_walked = most_walked.max(walked);
        walked == WHOLE_WALK
    });
    if target.shows(Class::F) || target.shows(Class::G) {
        schedulers.truncate(MAX_SCHEDULERS);
    }
    search.try_schedulers(base, &schedulers);

    // Rules of its own come before the rest only if no named scheduler comes near.
    let is_near = !search.climbs.is_empty();
    if is_near && is_thorough {
        search.try_the_less_plain();
    }
    if !search.is_done() && !base.is_stated("scheduler") {
        target.grant(ROUND_CYCLES);
        let (parts, walked) = solve_rules(target, base);
        most_walked = most_walked.max(walked);
        if walked == WHOLE_WALK {
            search.try_schedulers(base, &[parts]);
        }
    }
    if !is_near && is_thorough {
        search.try_the_less_plain();
    }
    (search.best(), most_walked)
}

/// The simplest guess that has every cycle, or else the nearest.
pub(crate) fn solve<'a>(target: &mut Target, base: &Guess<'a>) -> Guess<'a> {
    let base = &with_pes_of_walk(target, base);
    let (found, walked) = search(target, base, true);
    if let Some(found) = found.as_ref().filter(|found| found.measure.is_exact) {
        return found.guess.clone();
    }
    // The RTL may break its own rule in a place or two, or leave every scheduler's walk at some node.
    if walked < WHOLE_WALK {
        let up_to = |walked| {
            let mut cut = target.cut(walked);
            cut.tolerance = TOLERANCE;
            let (found, _) = search(&cut, base, false);
            found.map(|found| simplify(&cut, &found.guess))
        };
        return up_to(walked)
            .or_else(|| up_to(walked.saturating_sub(1)))
            .unwrap_or(base.clone());
    }
    target.tolerance = TOLERANCE;
    let (tolerant, _) = search(target, base, false);
    best(found.into_iter().chain(tolerant))
        .map_or(base.clone(), |found| simplify(target, &found.guess))
}

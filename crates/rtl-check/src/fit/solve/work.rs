//! Solves for the cycles that show an operation. Each class has fields of its own, so each is solved alone.

use std::collections::HashSet;

use super::climb::{Found, best, climb};
use super::knobs::{CLASSES, Knobs};
use super::tables::{fill, takes_table};
use super::target::{Target, View};
use crate::fit::guess::Guess;
use crate::judge::Class;

const EXPANSIONS: usize = 24;

fn each<'a>(guesses: Vec<Guess<'a>>, path: &str, values: &[&str]) -> Vec<Guess<'a>> {
    let mut all = guesses.clone();
    for value in values {
        all.extend(guesses.iter().map(|guess| guess.with(path, value)));
    }
    all
}

/// The choices that put the operations in the order of the dump, each with the least costs.
pub(super) fn skeletons<'a>(target: &Target, walk: &Guess<'a>) -> Vec<Guess<'a>> {
    let mut start = walk.clone();
    for (class, path) in [
        (Class::Update, "list.update_cycles"),
        (Class::Choose, "list.choose_cycles"),
    ] {
        if target.shows(class) {
            start = start.with(path, 1);
        }
    }
    if start
        .architecture()
        .is_some_and(|architecture| architecture.list.is_some())
    {
        for path in Knobs::new(target, walk).fork_limits() {
            start = start.with(path, 1);
        }
    }
    let mut all = vec![start];
    if target.shows(Class::PartialSums) {
        all = each(all, "controller.combine.chunk_cycles", &["1"]);
        all = each(all, "controller.store.chunk_cycles", &["1"]);
    }
    all = each(
        all,
        "controller.decision",
        &["OwnCycle", "WithNextG", "WithSiblingG"],
    );
    all = each(all, "controller.after_last_bit", &["Nothing", "Everything"]);
    let mut seen = HashSet::new();
    all.retain(|guess| {
        seen.insert(guess.hardware.clone()) && target.measure(guess, View::Order).is_some()
    });
    all
}

/// Solves with a table for each cost, on the narrowest width that allows such tables.
fn by_tables<'a>(
    target: &Target,
    view: View,
    start: &Guess<'a>,
    class: Class,
) -> Option<Found<'a>> {
    // A stage may take no cycle at all.
    let mut start = start.clone();
    let combine = "controller.combine.chunk_cycles";
    if class == Class::PartialSums && start.get("controller.store.chunk_cycles").is_some() {
        start = start.without(combine);
    }
    let knobs = Knobs::new(target, &start).work(class);
    let (mut costs, widths): (Vec<_>, Vec<_>) = knobs.iter().partition(|knob| takes_table(knob));
    costs.reverse();
    let mut starts = Vec::new();
    if let [width] = widths[..] {
        let powers = width
            .values
            .iter()
            .rev()
            .filter(|width| width.is_power_of_two());
        starts.extend(powers.map(|value| start.with(&width.path, value)));
    }
    starts.push(start.clone());
    let mut filled = starts
        .iter()
        .filter_map(|start| fill(target, view, start, &costs));
    filled.find(|found| found.measure.is_exact)
}

pub(super) fn solve_class<'a>(
    target: &Target,
    start: &Guess<'a>,
    class: Class,
    uses_tables: bool,
) -> Option<Found<'a>> {
    let mut starts = vec![start.clone()];
    if class == Class::Decide {
        // A unit may be wider than the PEs.
        let widest = |guess: Guess<'a>, unit: String| {
            guess.with(&format!("{unit}.width_llrs"), target.code.length().get())
        };
        starts.push(
            Knobs::new(target, start)
                .scanning_units()
                .into_iter()
                .fold(start.clone(), widest),
        );
    }
    let mut nearest = Vec::new();
    for shows_after in [false, true] {
        for start in &starts {
            let all = Knobs::new(target, start);
            let mut knobs = all.work(class);
            if shows_after {
                knobs.extend(all.after(class));
            }
            match climb(
                target,
                View::Work { class, shows_after },
                start,
                &knobs,
                EXPANSIONS,
            ) {
                Some(found) if found.measure.is_exact => return Some(found),
                found => nearest.extend(found),
            }
        }
    }
    // Partial sums seldom wait, so a table is not likely to hide a latency.
    if uses_tables || class == Class::PartialSums {
        nearest.extend(by_tables(
            target,
            View::Work {
                class,
                shows_after: false,
            },
            start,
            class,
        ));
    }
    best(nearest)
}

/// The guess with every mapped class solved, as nearly as it can be.
pub(super) fn solve<'a>(
    target: &Target,
    skeleton: &Guess<'a>,
    uses_tables: bool,
) -> Option<Guess<'a>> {
    let mut guess = skeleton.clone();
    for class in CLASSES.into_iter().filter(|&class| target.is_mapped(class)) {
        guess = solve_class(target, &guess, class, uses_tables)?.guess;
    }
    Some(guess)
}

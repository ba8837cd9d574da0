//! What a dump leaves open. Most notes come of another config that fits it just as well.

use super::data::Trials;
use super::guess::{Guess, with_cycles};
use super::solve::{Knobs, Target, bracket, named, with_scheduler};
use crate::judge::Class;

fn of_pes(target: &Target, guess: &Guess) -> Option<String> {
    let most = target.code.length().get() / 2;
    let own = guess.architecture()?.pes(target.code.length());
    let fits = |pes: u64| target.is_met_by(&guess.with("pe.count", pes)).then_some(());
    let reach = |accepted: std::collections::BTreeMap<usize, ()>| {
        accepted.keys().last().map_or(0, |level| *level as u64 + 1)
    };
    let low = own
        - reach(bracket(own.saturating_sub(1) as usize, |level| {
            fits(own - 1 - level as u64)
        }));
    let high = own
        + reach(bracket(most.saturating_sub(own) as usize, |level| {
            fits(own + 1 + level as u64)
        }));
    if high >= most {
        Some(format!(
            "pe.count may be anything from {low} up, since every operation fits in one chunk; a longer code would tell"
        ))
    } else {
        (low < high).then(|| format!("pe.count may be anything from {low} to {high}"))
    }
}

/// The fields that could hold the cycles of `path` in its place.
fn of_cost(target: &Target, guess: &Guess, path: &str) -> Option<String> {
    let cycles = guess.number(path).filter(|_| path.ends_with("_cycles"))?;
    let rest = guess.without(path);
    let mut others: Vec<String> = Knobs::new(target, guess)
        .idle()
        .into_iter()
        .map(|knob| knob.path)
        .collect();
    others.insert(0, "memory.read_latency_cycles".into());
    others.retain(|other| {
        let moved = with_cycles(&rest, other, rest.number(other).unwrap_or(0) + cycles);
        other != path
            && other.ends_with("_cycles")
            && !guess.is_stated(other)
            && target.is_met_by(&moved)
    });
    others.dedup();
    if path == "memory.write_latency_cycles"
        && target.is_met_by(&with_cycles(guess, path, cycles - 1).with("memory.bypass", false))
    {
        others.push("memory.bypass: false, for one of them".into());
    }
    others.truncate(2);
    (!others.is_empty()).then(|| {
        format!(
            "the cycles of {path} fit as well in {}",
            others.join(" or ")
        )
    })
}

/// A cost that overlaps a wait in every operation of this code may show in a longer one.
fn of_hidden_costs(target: &Target, guess: &Guess) -> Option<String> {
    let mut hidden: Vec<String> = Vec::new();
    for knob in Knobs::new(target, guess).idle() {
        let fits = |value: Option<&u64>| {
            value.is_some_and(|value| target.is_met_by(&guess.with(&knob.path, value)))
        };
        // One that has no effect at any value is of an operation that this decoder lacks.
        if knob.path.ends_with("_cycles") && fits(knob.values.first()) && !fits(knob.values.last())
        {
            hidden.push(knob.path.trim_start_matches("controller.").into());
        }
    }
    let has_waits = guess
        .architecture()
        .is_some_and(|own| own.pe.pipeline_cycles + own.memory.write_latency_cycles > 0);
    if has_waits
        && target.is_met_by(&guess.with("memory.ports", "Single"))
        && guess.get("memory.ports").is_none()
    {
        hidden.push("a single memory port".into());
    }
    (!hidden.is_empty()).then(|| {
        format!(
            "the waits would hide a cycle of {}; a longer code may show it",
            hidden.join(", ")
        )
    })
}

fn of_scheduler(target: &Target, guess: &Guess) -> Option<String> {
    let own = guess.get("scheduler").unwrap_or("Sc");
    let plain = guess.without("scheduler");
    let mut others = named(1)
        .into_iter()
        .filter(|parts| parts.text() != own && !parts.text().contains(':'));
    match others.find(|parts| target.is_met_by(&with_scheduler(&plain, parts))) {
        Some(other) => Some(format!(
            "on this code, the scheduler {} takes the same cycles",
            other.text()
        )),
        None if own.contains("Ssc") || own.contains("nodes") => Some(
            "kinds and sizes of node that this code lacks are taken to follow the same rules"
                .into(),
        ),
        None => None,
    }
}

pub(super) fn of_timing(target: &Target, guess: &Guess) -> Vec<String> {
    let mut notes = Vec::new();
    if !target.shows(Class::F) && !target.shows(Class::G) {
        return vec!["nearly all, since the map shows no f or g; this is one of many configs that take as long".into()];
    }
    if !guess.is_stated("pe.count") {
        notes.extend(of_pes(target, guess));
    }
    if !guess.is_stated("scheduler") {
        notes.extend(of_scheduler(target, guess));
    }
    notes.extend(of_hidden_costs(target, guess));
    for (path, value) in &guess.settings {
        notes.extend(of_cost(target, guess, path));
        if value.starts_with('[') {
            notes.push(format!(
                "{path} differs by stage, so a longer code may need more entries"
            ));
        }
    }
    notes
}

pub(super) fn of_data(trials: &Trials, guess: &Guess) -> Vec<String> {
    let choices: [(&str, &[&str]); 5] = [
        (
            "llr.overflow",
            &["Saturate", "SaturateTwosComplement", "Wrap"],
        ),
        ("tie", &["Zero", "One"]),
        ("list.size", &["2", "4", "8"]),
        ("list.sorter", &["Stable", "Bitonic"]),
        ("list.output_ties", &["LowestSlot", "HighestSlot"]),
    ];
    let has_list = guess.is_stated("list") || guess.get("list.size").is_some();
    let mut open = Vec::new();
    for (path, values) in choices {
        let fitting = values
            .iter()
            .filter(|value| trials.agrees(&guess.with(path, value)));
        if !guess.is_stated(path) && (has_list || !path.starts_with("list.")) && fitting.count() > 1
        {
            open.push(path);
        }
    }
    let internal = "llr.internal_bits";
    let bits = guess
        .design()
        .ok()
        .and_then(|design| design.fixed_point())
        .map(|fixed| fixed.internal_bits());
    if !guess.is_stated(internal)
        && bits.is_some_and(|bits| trials.agrees(&guess.with(internal, bits + 1)))
    {
        open.push(internal);
    }
    Vec::from_iter((!open.is_empty()).then(|| {
        format!(
            "these frames decode alike with another {}",
            open.join(", or another ")
        )
    }))
}

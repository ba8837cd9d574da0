//! Finds what marks the frames: decoding, start, done and reset.

use std::collections::BTreeSet;
use std::ops::Range;

use super::condition::{Condition, states};
use super::names::hint;
use super::samples::{Column, Samples, UNKNOWN};
use super::walk::Walk;

/// A decode begins at most so many cycles before its first f.
const MAX_LEAD: usize = 16;

/// Whether `condition` holds once for each span, holds throughout the span, and begins with it.
fn encloses(samples: &Samples, condition: &Condition, spans: &[Range<usize>]) -> bool {
    let stretches = condition.stretches();
    let fits = |(stretch, span): (&Range<usize>, &Range<usize>)| {
        (stretch.start..=stretch.start + MAX_LEAD).contains(&span.start)
            && stretch.end >= span.end
            && (stretch.end < samples.edges || samples.are_cut())
    };
    stretches.len() == spans.len() && stretches.iter().zip(spans).all(fits)
}

/// Finds the condition for `decoding`: a flag whose name says so, or else the tightest flag or set of states
/// around the walks.
pub(super) fn decoding(samples: &Samples, walk: &Walk) -> Option<Condition> {
    let spans: Vec<Range<usize>> = walk
        .frames()
        .map(|frame| frame[0].first..frame[frame.len() - 1].last + 1)
        .collect();
    let mut all = Vec::new();
    for index in states(samples) {
        let column = &samples.columns[index];
        let values: BTreeSet<u32> = spans
            .iter()
            .flat_map(|span| &column.values[span.clone()])
            .copied()
            .collect();
        if !values.contains(&UNKNOWN) {
            let is_own =
                walk.active.state == Some(index) || hint(&column.signal, "decoding").is_some();
            all.push((
                if is_own { 1 } else { 2 },
                Condition::states(samples, index, &Vec::from_iter(values)),
            ));
        }
    }
    for column in samples.columns.iter().filter(|column| column.is_flag()) {
        let says_so = hint(&column.signal, "decoding") == Some(0);
        all.push((if says_so { 0 } else { 2 }, Condition::flag(column, 1)));
        all.push((2, Condition::flag(column, 0)));
    }
    all.retain(|(_, condition)| encloses(samples, condition, &spans));
    let tightest = all
        .into_iter()
        .min_by_key(|(doubt, condition)| (*doubt, condition.count()));
    tightest.map(|(_, condition)| condition)
}

fn pulses(column: &Column) -> Vec<Range<usize>> {
    Condition::flag(column, 1).stretches()
}

/// The flag that rises once for each of `marks`, always as many cycles from it, and on the right side of it.
fn marker<'a>(samples: &'a Samples, field: &str, marks: &[usize]) -> Option<&'a Column> {
    let fits = |column: &&Column| {
        let pulses = pulses(column);
        let distances = pulses
            .iter()
            .zip(marks)
            .map(|(pulse, &mark)| pulse.start as i64 - mark as i64);
        let distances: BTreeSet<i64> = distances.collect();
        let is_on_its_side = |distance: &i64| {
            if field == "start" {
                *distance <= 0
            } else {
                *distance >= 0
            }
        };
        // In one frame, any flag that rises once would do.
        let is_convincing = hint(&column.signal, field).is_some()
            || marks.len() > 1 && pulses.iter().all(|pulse| pulse.len() == 1);
        let is_once_each = pulses.len() == marks.len()
            || samples.are_cut() && pulses.len().abs_diff(marks.len()) == 1;
        is_once_each
            && distances.len() == 1
            && distances.iter().all(is_on_its_side)
            && is_convincing
    };
    let flags = samples.columns.iter().filter(|column| column.is_flag());
    flags
        .filter(fits)
        .min_by_key(|column| hint(&column.signal, field).unwrap_or(usize::MAX))
}

pub(super) fn handshake<'a>(samples: &'a Samples, decoding: &Condition) -> Option<[&'a Column; 2]> {
    let decodes = decoding.stretches();
    let begins: Vec<usize> = decodes.iter().map(|decode| decode.start).collect();
    let ends: Vec<usize> = decodes.iter().map(|decode| decode.end - 1).collect();
    Some([
        marker(samples, "start", &begins)?,
        marker(samples, "done", &ends)?,
    ])
}

/// Whether `flag` first rises in a cycle of `decoding`.
pub(super) fn rises_within(flag: &Column, decoding: &Condition) -> bool {
    let rise = pulses(flag).first().map(|pulse| pulse.start);
    let first_decode = decoding.stretches().into_iter().next();
    rise.zip(first_decode)
        .is_some_and(|(rise, decode)| decode.contains(&rise))
}

/// Where no schedule shows: two flags that are named as start and done, and that rise in turn.
pub(super) fn named_handshake(samples: &Samples) -> Option<[&Column; 2]> {
    let named = |field: &str| {
        let mut flags: Vec<&Column> = samples
            .columns
            .iter()
            .filter(|column| column.is_flag())
            .collect();
        flags.retain(|column| hint(&column.signal, field).is_some());
        flags.sort_by_key(|column| hint(&column.signal, field));
        flags
    };
    let take_turns = |[start, done]: &[&Column; 2]| {
        let (starts, dones) = (pulses(start), pulses(done));
        !starts.is_empty()
            && starts.len() == dones.len()
            && starts
                .iter()
                .zip(&dones)
                .all(|(start, done)| start.start < done.start)
    };
    let dones = named("done");
    named("start")
        .into_iter()
        .flat_map(|start| dones.iter().map(move |&done| [start, done]))
        .find(take_turns)
}

/// A flag that is named so, at the level that it does not have in any of the `busy` edges.
pub(super) fn reset(samples: &Samples, busy: &Condition) -> Option<Condition> {
    let named = samples
        .columns
        .iter()
        .filter(|column| column.is_flag() && hint(&column.signal, "reset").is_some());
    let mut levels = named.flat_map(|column| [1, 0].map(|level| (column, level)));
    let (column, level) =
        levels.find(|(column, level)| busy.edges().all(|edge| column.values[edge] == 1 - level))?;
    Some(Condition::flag(column, level))
}

//! The solver. Each knob only ever adds cycles, so a guess in which one operation already takes too
//! long is given up, with all that could follow from it. Few guesses are left, and the nearest goes first.

use std::collections::{BTreeMap, HashSet};

use super::target::{Measure, Target, View};
use crate::fit::guess::Guess;

/// A field, and the values that it may take, from the fewest cycles to the most.
#[derive(Clone, Debug)]
pub(crate) struct Knob {
    pub(crate) path: String,
    pub(crate) values: Vec<u64>,
}

#[derive(Clone)]
pub(super) struct Found<'a> {
    pub(super) guess: Guess<'a>,
    pub(super) measure: Measure,
}

impl<'a> Found<'a> {
    pub(crate) fn new(target: &Target, view: View, guess: Guess<'a>) -> Option<Self> {
        let measure = target.measure(&guess, view)?;
        Some(Self { guess, measure })
    }

    /// A key for sorting guesses, where lower is better.
    pub(super) fn rank(&self) -> (bool, u64, usize) {
        let Measure {
            is_exact, deficit, ..
        } = self.measure;
        (
            !is_exact,
            if is_exact { 0 } else { deficit },
            self.guess.complexity(),
        )
    }
}

/// The best guess. Of equally good guesses, the first is taken.
pub(super) fn best<'a>(found: impl IntoIterator<Item = Found<'a>>) -> Option<Found<'a>> {
    found.into_iter().min_by_key(Found::rank)
}

/// Finds the highest of `count` levels that `attempt` accepts, by doubling and then halving.
/// Returns every level that it accepted on the way.
pub(crate) fn bracket<T>(
    count: usize,
    mut attempt: impl FnMut(usize) -> Option<T>,
) -> BTreeMap<usize, T> {
    let mut accepted = BTreeMap::new();
    // Levels below `low` are accepted, and `high` is not.
    let (mut low, mut high) = (0, count);
    while low < high {
        let level = if high == count {
            (2 * low).saturating_sub(1).min(count - 1)
        } else {
            (low + high) / 2
        };
        match attempt(level) {
            Some(result) => {
                accepted.insert(level, result);
                low = level + 1;
            }
            None => high = level,
        }
    }
    accepted
}

/// A guess that waits to be expanded. To expand a guess is to turn each of its knobs further.
struct OpenGuess<'a> {
    found: Found<'a>,
    /// For each knob, the first of its values that is still to be tried.
    next: Vec<usize>,
}

/// The guesses that one knob leads to. A knob that cannot move is closed for all that follow.
fn turn<'a>(
    target: &Target,
    view: View,
    open_guess: &mut OpenGuess<'a>,
    index: usize,
    knob: &Knob,
) -> Vec<(usize, Found<'a>)> {
    let first = open_guess.next[index];
    let values = &knob.values[first..];
    let attempt = |level: usize| {
        Found::new(
            target,
            view,
            open_guess.found.guess.with(&knob.path, values[level]),
        )
    };
    let Some(last) = values.len().checked_sub(1) else {
        return Vec::new();
    };
    if attempt(last).is_some_and(|found| found.measure.print == open_guess.found.measure.print) {
        return Vec::new();
    }
    let accepted = bracket(values.len(), attempt);
    if accepted.is_empty() {
        open_guess.next[index] = knob.values.len();
    }
    accepted
        .into_iter()
        .map(|(level, found)| (first + level + 1, found))
        .collect()
}

/// The best guess that is reached from `start` by expanding at most `expansions` guesses. Returns `None` if
/// `start` is already too slow.
pub(super) fn climb<'a>(
    target: &Target,
    view: View,
    start: &Guess<'a>,
    knobs: &[Knob],
    expansions: usize,
) -> Option<Found<'a>> {
    let mut nearest = Found::new(target, view, start.clone())?;
    let mut seen = HashSet::from([nearest.measure.print]);
    let mut queue = vec![OpenGuess {
        found: nearest.clone(),
        next: vec![0; knobs.len()],
    }];
    for _ in 0..expansions {
        let first = (0..queue.len()).min_by_key(|&index| queue[index].found.rank());
        let Some(first) = first.filter(|_| !nearest.measure.is_exact && !target.is_spent()) else {
            break;
        };
        let mut open_guess = queue.remove(first);
        let mut moves = Vec::new();
        for (index, knob) in knobs.iter().enumerate() {
            let turned = turn(target, view, &mut open_guess, index, knob);
            moves.extend(turned.into_iter().map(|(next, found)| (index, next, found)));
        }
        for (index, own_next, found) in moves {
            if !seen.insert(found.measure.print) && !found.measure.is_exact {
                continue;
            }
            if found.rank() < nearest.rank() {
                nearest = found.clone();
            }
            let mut next = open_guess.next.clone();
            next[index] = own_next;
            queue.push(OpenGuess { found, next });
        }
    }
    Some(nearest)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bracket_ends_at_the_highest_accepted_level() {
        for count in 0..20 {
            for limit in 0..=count {
                let accepted = super::bracket(count, |level| (level < limit).then_some(()));
                assert_eq!(accepted.keys().last().copied(), limit.checked_sub(1));
            }
        }
    }
}

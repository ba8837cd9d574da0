//! Takes out of a guess what it does not need.

use super::target::{Target, View};
use crate::fit::guess::Guess;

/// Drops each setting that changes no cycle, and takes a power of two for each width that allows one.
pub(super) fn simplify<'a>(target: &Target, guess: &Guess<'a>) -> Guess<'a> {
    let print = |guess: &Guess| {
        target
            .measure(guess, View::PLAIN)
            .map(|measure| measure.print)
    };
    let (is_exact, own_print) = (target.is_met_by(guess), print(guess));
    let is_as_good = |other: &Guess| {
        if is_exact {
            target.is_met_by(other)
        } else {
            own_print.is_some() && print(other) == own_print
        }
    };
    let mut simplest = guess.clone();
    for (path, value) in guess.settings.iter().rev() {
        let mut others = vec![simplest.without(path)];
        if let Some(width) = value.parse::<u64>().ok().filter(|_| path.contains("width")) {
            others.push(simplest.with(path, width.next_power_of_two()));
            others.push(simplest.with(path, 1u64 << width.ilog2()));
        }
        if !FROM_HOLDS.contains(&path.as_str()) {
            simplest = others.into_iter().find(is_as_good).unwrap_or(simplest);
        }
    }
    simplest
}

/// The fields that come from the holds. A schedule does not show them.
const FROM_HOLDS: [&str; 4] = [
    "list.size",
    "list.copy_cycles",
    "crc_check.try_cycles",
    "crc_check.restart_cycles",
];

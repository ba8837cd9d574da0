//! Copies, CRC tries and restarts. The data decides how many there are, and all else stands still
//! meanwhile, so they are taken out before the rest is solved.

use super::guess::Guess;
use super::observe::SeenFrame;
use crate::judge::{Class, Seen};

const MAX_PATHS: usize = 128;
const HOLDS: [(Class, &str); 3] = [
    (Class::Copy, "list.copy_cycles"),
    (Class::Crc, "crc_check.try_cycles"),
    (Class::Restart, "crc_check.restart_cycles"),
];

fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// The lengths of the unbroken stretches of a class.
fn stretches(frames: &[SeenFrame], class: Class) -> impl Iterator<Item = usize> {
    let all = frames
        .iter()
        .flat_map(|frame| frame.cycles.chunk_by(|a, b| a.class == b.class));
    all.filter(move |stretch| stretch[0].class == class)
        .map(<[Seen]>::len)
}

/// Adds a list if the frames show one, and the cost of each hold. Its size is the least that the copies allow.
pub(super) fn with_holds<'a>(guess: &Guess<'a>, frames: &[SeenFrame], has_crc: bool) -> Guess<'a> {
    let mut guess = guess.clone();
    let of_list = |seen: &Seen| {
        matches!(
            seen.class,
            Class::Sort | Class::Copy | Class::Update | Class::Choose
        )
    };
    if frames.iter().flat_map(|frame| &frame.cycles).any(of_list) {
        // A sort copies at most half the paths.
        let copies = stretches(frames, Class::Copy).max().unwrap_or(1)
            / stretches(frames, Class::Copy)
                .fold(0, common_divisor)
                .max(1);
        guess = guess.with("list.size", (2 * copies).next_power_of_two().min(MAX_PATHS));
    }
    for (class, path) in HOLDS {
        let cycles = stretches(frames, class).fold(0, common_divisor);
        let has_retry = guess.is_stated("crc_check.retry");
        let applies = match class {
            Class::Crc => has_crc,
            Class::Restart => has_retry,
            _ => true,
        };
        if cycles > 0 && applies {
            guess = guess.with(path, cycles);
        }
    }
    guess
}

/// The cycles of the pass that is to be explained: one of the most common length, or else the longest.
pub(super) fn typical_pass(frames: &[SeenFrame], wants_longest: bool) -> Vec<Seen> {
    let is_held = |seen: &&Seen| HOLDS.iter().any(|(class, _)| *class == seen.class);
    let passes: Vec<Vec<Seen>> = frames
        .iter()
        .flat_map(|frame| frame.cycles.split(|seen| seen.class == Class::Restart))
        .filter(|pass| !pass.is_empty())
        .map(|pass| pass.iter().filter(|seen| !is_held(seen)).copied().collect())
        .collect();
    let merit = |pass: &&Vec<Seen>| match wants_longest {
        true => pass.len(),
        false => passes
            .iter()
            .filter(|other| other.len() == pass.len())
            .count(),
    };
    passes
        .iter()
        .rev()
        .max_by_key(merit)
        .cloned()
        .unwrap_or_default()
}

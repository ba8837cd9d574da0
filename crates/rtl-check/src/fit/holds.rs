//! Fits the holds: the copies of paths, the CRC tries and the restarts.
//!
//! The data decides how many holds a frame has, and the rest of the decoder stands still during each. So the
//! holds are measured first, and are taken out of the cycles before the other costs are solved.

use super::guess::Guess;
use super::observe::SeenFrame;
use crate::judge::{Class, Seen};

const MAX_PATHS: usize = 128;

fn is_hold(class: Class) -> bool {
    matches!(class, Class::Copy | Class::Crc | Class::Restart)
}

/// Whether only a list decoder has cycles of this class.
fn needs_list(class: Class) -> bool {
    matches!(
        class,
        Class::Sort | Class::Copy | Class::Update | Class::Choose
    )
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

/// The length in cycles of each unbroken stretch of `class`.
fn stretch_lengths(frames: &[SeenFrame], class: Class) -> impl Iterator<Item = usize> {
    frames
        .iter()
        .flat_map(|frame| frame.cycles.chunk_by(|a, b| a.class == b.class))
        .filter(move |stretch| stretch[0].class == class)
        .map(|stretch| stretch.len())
}

/// The cycles that one hold of `class` takes, or `None` if the frames show no such hold.
///
/// Holds that follow each other show as one stretch, so the cost must divide the length of every stretch.
fn cycles_per_hold(frames: &[SeenFrame], class: Class) -> Option<usize> {
    stretch_lengths(frames, class).reduce(greatest_common_divisor)
}

/// The smallest list that can make as many copies in a row as the frames show.
fn least_list_size(frames: &[SeenFrame]) -> usize {
    let longest_stretch = stretch_lengths(frames, Class::Copy).max().unwrap_or(1);
    let cycles_per_copy = cycles_per_hold(frames, Class::Copy).unwrap_or(1);
    let most_copies = longest_stretch / cycles_per_copy;
    // A sort copies at most half the paths.
    let least_paths = 2 * most_copies;
    least_paths.next_power_of_two().min(MAX_PATHS)
}

/// Adds to `guess` a list, if the frames show one, and the cost of each kind of hold that they show.
pub(super) fn with_holds<'a>(guess: &Guess<'a>, frames: &[SeenFrame], has_crc: bool) -> Guess<'a> {
    let mut guess = guess.clone();
    let mut all_cycles = frames.iter().flat_map(|frame| &frame.cycles);
    if all_cycles.any(|seen| needs_list(seen.class)) {
        guess = guess.with("list.size", least_list_size(frames));
    }
    if let Some(cycles) = cycles_per_hold(frames, Class::Copy) {
        guess = guess.with("list.copy_cycles", cycles);
    }
    if has_crc && let Some(cycles) = cycles_per_hold(frames, Class::Crc) {
        guess = guess.with("crc_check.try_cycles", cycles);
    }
    let has_retry = guess.is_stated("crc_check.retry");
    if has_retry && let Some(cycles) = cycles_per_hold(frames, Class::Restart) {
        guess = guess.with("crc_check.restart_cycles", cycles);
    }
    guess
}

/// Which of a dump's passes the solver is to explain.
#[derive(Clone, Copy)]
pub(super) enum PassChoice {
    /// The first of the passes that have the most common length.
    MostCommonLength,
    /// The first of the longest passes.
    Longest,
}

/// The cycles of each pass of each frame, without the holds.
fn passes_without_holds(frames: &[SeenFrame]) -> Vec<Vec<Seen>> {
    let mut passes = Vec::new();
    for frame in frames {
        for pass in frame.cycles.split(|seen| seen.class == Class::Restart) {
            // A restart of several cycles leaves empty pieces between its cycles.
            if pass.is_empty() {
                continue;
            }
            let working_cycles = pass.iter().filter(|seen| !is_hold(seen.class));
            passes.push(working_cycles.copied().collect());
        }
    }
    passes
}

/// The cycles of the pass that is to be explained, without its holds. They are empty if there is no pass.
pub(super) fn typical_pass(frames: &[SeenFrame], choice: PassChoice) -> Vec<Seen> {
    let passes = passes_without_holds(frames);
    let count_of_length = |length: usize| passes.iter().filter(|pass| pass.len() == length).count();
    // `max_by_key` takes the last of equals, so going backwards gives the first.
    let backwards = passes.iter().rev();
    let chosen = match choice {
        PassChoice::MostCommonLength => backwards.max_by_key(|pass| count_of_length(pass.len())),
        PassChoice::Longest => backwards.max_by_key(|pass| pass.len()),
    };
    chosen.cloned().unwrap_or_default()
}

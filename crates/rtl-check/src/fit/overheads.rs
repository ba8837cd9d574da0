//! The cycles between start and the decode, and between the decode and done.

use polar_core::Code;

use super::guess::{Guess, with_cycles};
use super::observe::SeenFrame;
use super::solve::{Parts, named, with_scheduler};

/// So many cycles are taken as those of a handshake, and more as a port that takes its time.
const HANDSHAKE: u64 = 4;
/// A shorter frame is as long as that of some plain decoder by chance alone.
const TELLING_TOTAL: u64 = 200;

/// The narrowest port whose width is a power of two, and that takes `items` within `cycles`. With its cycles.
fn port(items: u64, cycles: u64) -> Option<(u64, u64)> {
    let mut ports =
        (0..=items.max(1).ilog2()).map(|power| (1 << power, items.div_ceil(1 << power)));
    ports
        .find(|&(_, own)| own <= cycles)
        .filter(|&(_, own)| cycles > HANDSHAKE && own >= HANDSHAKE)
}

/// Puts what is still missing of `cycles` into the first of `paths` that the user has left open.
fn with_rest<'a>(guess: &Guess<'a>, paths: &[&str], cycles: u64) -> Guess<'a> {
    match paths.iter().find(|path| !guess.is_stated(path)) {
        Some(path) => with_cycles(guess, path, guess.number(path).unwrap_or(0) + cycles),
        None => guess.clone(),
    }
}

/// What the guess has before the decode, and after it.
fn charged(guess: &Guess, code: &Code) -> (u64, u64) {
    let frame = guess.architecture().unwrap_or_default().frame;
    let cycles = frame.cycles(code.length().get(), code.information_bits(), 0);
    (
        cycles.start + cycles.load + cycles.setup,
        cycles.unload + cycles.finish,
    )
}

/// The guess with `lead` cycles from start to the decode.
fn with_lead<'a>(guess: &Guess<'a>, code: &Code, frame: &SeenFrame, lead: u64) -> Guess<'a> {
    let length = code.length().get();
    let missing = |guess: &Guess| lead.saturating_sub(charged(guess, code).0);
    let mut guess = guess.clone();
    let before_load = frame.start.and_then(|start| {
        frame
            .load
            .first_edge
            .checked_sub(start + frame.load.earlier_waits)
    });
    // `check` holds the words and the waits against a port, so a port is guessed only where there are neither.
    let may_guess_port = frame.load.words <= 1 && frame.waits_before == 0;
    if let Some(before_load) =
        before_load.filter(|_| (1..=lead).contains(&frame.load.words) && frame.load.is_burst())
    {
        guess = guess.with("frame.load_width_llrs", length.div_ceil(frame.load.words));
        guess = with_cycles(
            &guess,
            "frame.start_cycles",
            before_load.min(missing(&guess)),
        );
    } else if may_guess_port && let Some((width, _)) = port(length, missing(&guess)) {
        guess = guess.with("frame.load_width_llrs", width);
    }
    with_rest(
        &guess,
        &["frame.setup_cycles", "frame.start_cycles"],
        missing(&guess),
    )
}

/// The guess with `tail` cycles between the decode and done.
fn with_tail<'a>(guess: &Guess<'a>, code: &Code, frame: &SeenFrame, tail: u64) -> Guess<'a> {
    let missing = |guess: &Guess| tail.saturating_sub(charged(guess, code).1);
    let mut guesses = Vec::new();
    if let Some((width, _)) = port(code.information_bits(), missing(guess)) {
        guesses.push(guess.with("frame.unload_width_bits", width));
    }
    if let Some((width, _)) = port(code.length().get(), missing(guess)) {
        guesses.push(
            guess
                .with("frame.unload_width_bits", width)
                .with("frame.unload", "All"),
        );
    }
    let unload_cycles = |guess: &Guess| {
        let frame = guess.architecture().unwrap_or_default().frame;
        frame
            .cycles(code.length().get(), code.information_bits(), 0)
            .unload
    };
    // `check` holds the bits and the waits against a port. So a port is taken only if its words were seen as
    // one burst, or if it is not put to any test.
    let is_borne_out = |guess: &Guess| {
        let is_seen = frame.unload.words == unload_cycles(guess) && frame.unload.is_burst();
        let is_untested = frame.unload.words == 0 && frame.waits_after == 0;
        (is_seen || is_untested) && !frame.has_late_bits
    };
    guesses.retain(|guess| charged(guess, code).1 <= tail && is_borne_out(guess));
    let guess = guesses
        .iter()
        .min_by_key(|guess| missing(guess))
        .unwrap_or(guess);
    with_rest(guess, &["frame.finish_cycles"], missing(guess))
}

pub(super) fn with_overheads<'a>(guess: &Guess<'a>, code: &Code, frame: &SeenFrame) -> Guess<'a> {
    let (Some(start), Some(first), Some(end), Some(done)) =
        (frame.start, frame.first_cycle, frame.decode_end, frame.done)
    else {
        return guess.clone();
    };
    let lead = first.saturating_sub(start + frame.waits_before);
    let tail = done.saturating_sub(end + frame.waits_after);
    with_tail(&with_lead(guess, code, frame, lead), code, frame, tail)
}

/// For a map with only start and done: a plain decoder that takes nearly that long, or else one leaf that does.
pub(super) fn from_total<'a>(
    base: &Guess<'a>,
    code: &Code,
    frame: &SeenFrame,
    total: u64,
) -> Guess<'a> {
    // The decode cannot begin before the LLRs are in.
    let base = &with_lead(base, code, frame, frame.cycles_to_load());
    let spare = |guess: &Guess| {
        let cycles = hw_model::latency(code, &guess.architecture()?)
            .ok()?
            .total();
        let (lead, tail) = charged(guess, code);
        total.checked_sub(cycles + lead + tail)
    };
    let padded = |guess: &Guess<'a>| {
        let cycles = spare(guess)?;
        let loaded = with_lead(guess, code, frame, charged(guess, code).0 + cycles);
        Some(with_rest(
            &loaded,
            &["frame.finish_cycles"],
            spare(&loaded)?,
        ))
    };
    let states_a_decoder = ["scheduler", "pe", "controller", "list"]
        .iter()
        .any(|field| base.is_stated(field));
    if let Some(guess) = padded(base).filter(|_| states_a_decoder) {
        return guess;
    }

    // Among many decoders some would fit by chance, so only those that ignore the frozen set are tried.
    let stages = code.length().log2();
    let is_blind =
        |parts: &&Parts| ["Sc", "TwoBit", "Precomputation"].contains(&parts.text().as_str());
    for parts in named(stages)
        .iter()
        .filter(is_blind)
        .filter(|_| total >= TELLING_TOTAL)
    {
        let parallel = with_scheduler(base, parts);
        let narrower = (0..stages.saturating_sub(1))
            .rev()
            .map(|power| parallel.with("pe.count", 1u64 << power));
        for guess in [parallel.clone()].into_iter().chain(narrower) {
            if let Some(cycles) = spare(&guess).filter(|&cycles| cycles < HANDSHAKE) {
                return with_rest(&guess, &["frame.finish_cycles"], cycles);
            }
        }
    }
    let one_leaf = with_scheduler(
        base,
        &Parts::new("Sc").changed(|parts| parts.leaf_bits = code.length().get()),
    );
    match spare(&one_leaf).filter(|_| !base.is_stated("scheduler")) {
        Some(cycles) if cycles <= super::solve::MAX_CYCLES => {
            with_rest(&one_leaf, &["node_units.leaf.latency_cycles"], cycles)
        }
        _ => padded(base).unwrap_or(base.clone()),
    }
}

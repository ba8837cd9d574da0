//! The rules of "The LLRs that come in".

use super::edges::{Edge, Edges, Kind};
use super::frames::{Frame, Sighting};
use super::ruling::{Ruling, Step, require};
use crate::mutants::dump::{Signal, Table};
use crate::mutants::model::{Llrs, Model, Overlap};

/// The edges at which the words of one frame's LLRs come in.
pub type Words = Vec<Edge>;

fn lanes(table: &Table, model: &Model) -> usize {
    (table.width(Signal::LlrsValue) / model.channel_bits) as usize
}

fn words_in_frame(table: &Table, model: &Model) -> usize {
    model.frozen.len().div_ceil(lanes(table, model))
}

/// Whether the map's `llrs` are the config's input port.
pub fn is_input_port(table: &Table, model: &Model) -> bool {
    let load_cycles = model.lengths.load as usize;
    table.has(Signal::LlrsStrobe) && load_cycles > 1 && words_in_frame(table, model) == load_cycles
}

/// The LLRs that a frame's words carry.
pub fn values(edges: &Edges, model: &Model, context: usize, words: &[Edge]) -> Step<Llrs> {
    let lanes = lanes(edges.table, model);
    let width = model.channel_bits;
    let largest = (1 << (width - 1)) - 1;
    let mut llrs = Vec::new();
    for index in 0..model.frozen.len() {
        let word = edges.level(Signal::LlrsValue, context, words[index / lanes]);
        let llr = word.lane(index % lanes, width).signed(width);
        let llr = llr.ok_or(Ruling::Wrong("an LLR that comes in is known"))?;
        require(llr >= -largest, "an LLR is in the channel's range")?;
        llrs.push(llr);
    }
    Ok(llrs)
}

/// Requires that no part of a frame is left waiting for its next word for longer than a frame takes.
fn judge_pauses(edges: &Edges, model: &Model, words: &[Edge]) -> Step {
    for frame in words.chunks(words_in_frame(edges.table, model)) {
        let mut marks = frame.to_vec();
        if frame.len() < words_in_frame(edges.table, model) {
            marks.push(edges.all().end);
        }
        for pair in marks.windows(2) {
            let pause = pair[1] - pair[0] - 1;
            require(
                pause <= model.lengths.start_to_done(),
                "a part of a frame of LLRs is followed by the rest",
            )?;
        }
    }
    Ok(())
}

/// Deals the words of each context out to its frames, in order.
pub fn deal(edges: &Edges, model: &Model, sightings: &[Sighting]) -> Step<Vec<Words>> {
    let words_in_frame = words_in_frame(edges.table, model);
    let mut queues = Vec::new();
    for context in 0..edges.table.contexts() {
        let words = edges.highs(Signal::LlrsStrobe, context);
        judge_pauses(edges, model, &words)?;
        queues.push(words);
    }

    let mut inputs = Vec::new();
    for seen in sightings {
        let queue = &mut queues[seen.context];
        require(
            queue.len() >= words_in_frame,
            "all of a frame's LLRs come in",
        )?;
        let words: Vec<Edge> = queue.drain(..words_in_frame).collect();
        require(
            !edges.any_is(Kind::Reset, words[0]..seen.edge),
            "a frame's LLRs come in after the last reset",
        )?;
        inputs.push(words);
    }

    for left_over in queues {
        require(
            left_over.len() < words_in_frame,
            "a whole frame of LLRs is decoded",
        )?;
    }
    Ok(inputs)
}

/// Where an LLR file takes the place of the input port, a frame has the first words from its start on.
pub fn deal_from_starts(edges: &Edges, model: &Model, frames: &[Frame]) -> Step<Vec<Words>> {
    let words_in_frame = words_in_frame(edges.table, model);
    let mut inputs: Vec<Words> = Vec::new();
    for frame in frames {
        // Where leads overlap, the frame before this one may still be taking words.
        let previous = frames
            .iter()
            .zip(&inputs)
            .rfind(|(earlier, _)| earlier.context == frame.context);
        let first_free_edge =
            previous.map_or(frame.start, |(_, words)| words[words_in_frame - 1] + 1);
        let mut words = edges.highs(Signal::LlrsStrobe, frame.context);
        words.retain(|&word| word >= frame.start.max(first_free_edge));
        words.truncate(words_in_frame);
        require(
            words.len() == words_in_frame,
            "all of a frame's LLRs come in",
        )?;
        inputs.push(words);
    }
    Ok(inputs)
}

/// Requires that each word which the input port takes between a frame's start and its done belongs to some frame.
fn judge_stray_words(edges: &Edges, frames: &[Frame], inputs: &[Words], frame: &Frame) -> Step {
    for edge in frame.start..frame.done {
        let owns_word = |(owner, words): (&Frame, &Words)| {
            owner.context == frame.context && words.contains(&edge)
        };
        if edges.holds(Signal::LlrsStrobe, frame.context, edge) {
            require(
                frames.iter().zip(inputs).any(owns_word),
                "the input port's words pass within a lead",
            )?;
        }
    }
    Ok(())
}

/// Holds the time of each word against the frames' timelines.
pub fn judge(edges: &Edges, model: &Model, frames: &[Frame], inputs: &[Words]) -> Step {
    let is_port = is_input_port(edges.table, model);
    let is_one_at_a_time = model.overlap == Overlap::OneAtATime;
    let all_words = edges.highs(Signal::LlrsStrobe, 0);
    for (frame, words) in frames.iter().zip(inputs) {
        let first = words[0];
        let last = words[words.len() - 1];
        require(
            last <= frame.decode.start,
            "a frame's LLRs are in by its first decode cycle",
        )?;
        if is_one_at_a_time {
            let is_surplus = |&word: &Edge| last < word && word <= frame.decode.start;
            require(
                !all_words.iter().any(is_surplus),
                "one buffer takes only one frame of LLRs",
            )?;
        }
        if is_port && edges.table.has(Signal::Start) {
            judge_stray_words(edges, frames, inputs, frame)?;
            let is_within_lead = frame.start <= first && last < frame.after_lead;
            require(is_within_lead, "the input port's words pass within a lead")?;
            require(
                frame.are_consecutive(words),
                "the input port's words are consecutive",
            )?;
        } else if is_port && is_one_at_a_time {
            let is_while_busy = |word| (frame.decode.start..frame.done).contains(word);
            require(
                !all_words.iter().any(is_while_busy),
                "the input port takes no word from a decode until its done",
            )?;
        }
    }
    Ok(())
}

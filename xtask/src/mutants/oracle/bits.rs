//! The rules of "The bits that go out".

use super::edges::{Edge, Edges, Kind};
use super::frames::Frame;
use super::ruling::{Ruling, Step, require};
use crate::mutants::dump::{Signal, Table};
use crate::mutants::map::{Content, Settings};
use crate::mutants::model::{Decode, Model, Overlap};

/// One bit of a frame's output, as the model has it.
struct Bit {
    value: bool,
    /// The bit may not come out before this cycle of the decode, which counts from 0.
    earliest_cycle: isize,
    /// With an index, a frozen bit need not come out.
    is_frozen: bool,
}

/// The cycle in which the PEs begin on the smallest node that holds bit `index` of u.
fn earliest_cycle(decode: &Decode, index: usize) -> isize {
    let cycles = (0..).zip(&decode.cycles);
    let on_its_nodes = cycles.filter(|(_, cycle)| {
        let node = cycle.bit_index..cycle.bit_index + (1 << cycle.stage);
        cycle.uses_pes() && node.contains(&index)
    });
    let on_the_smallest = on_its_nodes.min_by_key(|(number, cycle)| (cycle.stage, *number));
    on_the_smallest.map_or(0, |(number, _)| number)
}

fn expected_bits(model: &Model, decode: &Decode, content: Content) -> Vec<Bit> {
    let mut information = decode.information_bits.iter();
    let mut u = Vec::new();
    for (index, &is_frozen) in model.frozen.iter().enumerate() {
        u.push(Bit {
            value: !is_frozen && information.next() == Some(&true),
            earliest_cycle: if is_frozen {
                0
            } else {
                earliest_cycle(decode, index)
            },
            is_frozen,
        });
    }
    match content {
        Content::All => u,
        Content::Information => u.into_iter().filter(|bit| !bit.is_frozen).collect(),
        Content::Codeword => {
            let last_information_bit = u.iter().rfind(|bit| !bit.is_frozen);
            let earliest_cycle = last_information_bit.map_or(0, |bit| bit.earliest_cycle);
            // Bit j of the codeword is the sum of each bit of u whose index has all the ones of j.
            let codeword_bit = |j: usize| {
                let ones = (0..u.len()).filter(|&i| i & j == j && u[i].value).count();
                Bit {
                    value: ones % 2 == 1,
                    earliest_cycle,
                    is_frozen: false,
                }
            };
            (0..u.len()).map(codeword_bit).collect()
        }
    }
}

/// Whether the map's `bits` have the shape of the config's output port.
pub fn is_output_port(table: &Table, model: &Model, content: Content) -> bool {
    if !table.has(Signal::BitsStrobe) || table.has(Signal::BitsIndex) {
        return false;
    }
    let bits = match content {
        Content::Information => model.frozen.iter().filter(|&&is_frozen| !is_frozen).count(),
        Content::All | Content::Codeword => model.frozen.len(),
    };
    bits.div_ceil(table.width(Signal::BitsValue) as usize) == model.lengths.unload as usize
}

/// The output of a decoder, and what it is held against.
pub struct Output<'a> {
    pub edges: &'a Edges<'a>,
    pub model: &'a Model,
    pub settings: Settings,
    /// Whether the LLRs are known, and so the bits' values.
    pub knows_values: bool,
}

impl Output<'_> {
    /// The number on `bits.count` or `bits.index`, or `default` if the map lacks that signal.
    fn number(&self, signal: Signal, context: usize, edge: Edge, default: usize) -> Step<usize> {
        if !self.edges.table.has(signal) {
            return Ok(default);
        }
        let number = self.edges.level(signal, context, edge).number();
        number.ok_or(Ruling::Wrong("a word's count and index are known"))
    }

    /// Judges the word at `edge`. `next` is the first bit that is not out yet, and the result is the same afterwards.
    fn judge_word(&self, frame: &Frame, bits: &[Bit], edge: Edge, next: usize) -> Step<usize> {
        let lanes = self.edges.table.width(Signal::BitsValue) as usize;
        let count = self.number(Signal::BitsCount, frame.context, edge, lanes)?;
        let first = self.number(Signal::BitsIndex, frame.context, edge, next)?;
        require(count <= lanes, "a count does not exceed the bus")?;
        require(first >= next, "each bit comes out once, in order")?;
        let skips_only_frozen_bits =
            first < bits.len() && bits[next..first].iter().all(|bit| bit.is_frozen);
        require(skips_only_frozen_bits, "every information bit comes out")?;

        let end = bits.len().min(first + count);

        let word = self.edges.level(Signal::BitsValue, frame.context, edge);
        for (lane, bit) in bits[first..end].iter().enumerate() {
            let is_in_time = edge >= frame.decode.start + bit.earliest_cycle;
            require(
                is_in_time,
                "no bit comes out before the model could know it",
            )?;
            let is_right = word.lane(lane, 1).number() == Some(bit.value.into());
            require(is_right || !self.knows_values, "each bit is the model's")?;
        }
        Ok(end)
    }

    /// Holds the edges of a frame's words against the table in the manual. `next` is the next frame of its context.
    fn judge_times(&self, frame: &Frame, words: &[Edge], next: Option<&Frame>) -> Step {
        let first = words[0];
        let last = words[words.len() - 1];
        let unload_cycles = self.model.lengths.unload;
        for kind in [Kind::Reset, Kind::Gap] {
            let cuts_output = self
                .edges
                .any_is(kind, frame.decode.end..last.min(frame.done));
            require(
                !cuts_output,
                "no reset or gap falls into a tail before the bits are out",
            )?;
        }
        if self.settings.overlaps_next_frame {
            return Ok(());
        }
        if unload_cycles == 0 {
            let is_shared = matches!(self.model.overlap, Overlap::Unrolled { .. });
            let is_in_time =
                is_shared || last <= frame.done || next.is_none_or(|next| last < next.shown.start);
            return require(is_in_time, "the bits are out before the next frame is seen");
        }
        require(last <= frame.done, "the bits are out by the edge of done")?;
        let are_decisions = first + unload_cycles <= frame.decode.end;
        if is_output_port(self.edges.table, self.model, self.settings.content) && !are_decisions {
            require(
                first >= frame.decode.end,
                "the output port's words follow the decode",
            )?;
            require(
                frame.are_consecutive(words),
                "the output port's words are consecutive",
            )?;
        }
        Ok(())
    }

    /// Whether a word comes out. With a count of 0, the strobe counts as low.
    fn has_word(&self, context: usize, edge: Edge) -> bool {
        let count = self.number(Signal::BitsCount, context, edge, 1);
        self.edges.holds(Signal::BitsStrobe, context, edge) && count != Ok(0)
    }

    /// Judges a word before the first frame of its context. `first_frame` is where that of any context is seen.
    fn judge_early_word(&self, context: usize, edge: Edge, first_frame: Edge) -> Step {
        let edges = self.edges;
        let was_running = edges.kind(edge - 1) == Some(Kind::Running);
        let was_known = edges
            .level(Signal::BitsStrobe, context, edge - 1)
            .is_known();
        let rises = was_running && was_known && !self.has_word(context, edge - 1);
        let is_watched = edges.any_is(Kind::Reset, 0..edge) || edge > first_frame;
        let is_done = edges.holds(Signal::Done, context, edge);
        require(
            !(rises && is_watched) || is_done,
            "no bit comes out before a context's first frame",
        )
    }

    /// Deals the words of each context out to its frames, and returns the edges of each frame's words.
    pub fn judge(&self, frames: &[Frame], decodes: &[Decode]) -> Step<Vec<Vec<Edge>>> {
        let mut queues = Vec::new();
        for context in 0..self.edges.table.contexts() {
            let own_first_frame = frames.iter().find(|frame| frame.context == context);
            let is_early =
                |&edge: &Edge| own_first_frame.is_none_or(|frame| edge < frame.shown.start);
            let words = self
                .edges
                .all()
                .filter(move |&edge| self.has_word(context, edge));
            let mut words = words.peekable();
            while let Some(edge) = words.next_if(is_early) {
                self.judge_early_word(context, edge, frames[0].shown.start)?;
            }
            queues.push(words);
        }

        let mut words_of_frames = Vec::new();
        for (index, (frame, decode)) in frames.iter().zip(decodes).enumerate() {
            let bits = expected_bits(self.model, decode, self.settings.content);
            let mut words = Vec::new();
            let mut next_bit = 0;
            while next_bit < bits.len() {
                let edge = queues[frame.context].next();
                let edge = edge.ok_or(Ruling::Wrong("every information bit comes out"))?;
                next_bit = self.judge_word(frame, &bits, edge, next_bit)?;
                words.push(edge);
            }
            let next_frame = frames[index + 1..]
                .iter()
                .find(|later| later.context == frame.context);
            self.judge_times(frame, &words, next_frame)?;
            words_of_frames.push(words);
        }

        for mut left_over in queues {
            require(
                left_over.next().is_none(),
                "no word comes out after the last frame's",
            )?;
        }
        Ok(words_of_frames)
    }
}

//! What each word of a memory holds, and since when.

use std::ops::Range;

use polar_core::Node;

use crate::control::Transfer;
use crate::timing::{Layout, Piece, Place};
use crate::{Bank, Fault};

/// The monitor's record of one word of memory, or of one stage's register.
#[derive(Clone, Copy, Debug, Default)]
struct Word {
    /// The cell of lane 0. Lanes that the address map never uses have no cell.
    first_cell: u32,
    lanes: u32,
    /// The [`key`] of the node whose LLRs the word holds.
    owner: u32,
    /// How many lanes hold LLRs of that node, counted from lane 0.
    written_lanes: u32,
    /// The first cycle in which the word can be read.
    readable: u64,
    /// How many lanes were written before the cycle of the newest write. Flip-flops let those be read meanwhile.
    older_lanes: u32,
}

/// A number that no other node has. It is never 0.
fn key(node: Node) -> u32 {
    (2 * node.offset + node.size()) as u32
}

/// The lanes that a read found in a word.
pub(super) struct Found {
    pub(super) first_cell: u32,
    /// Whether this is the first cycle in which the lanes can be read.
    pub(super) is_fresh: bool,
}

/// The words of the channel memory, or of the memory for all stages below it.
#[derive(Debug)]
pub(super) struct Words {
    banks: usize,
    /// For each stage, the cycles from a write to the first cycle that may read it.
    write_to_read: Vec<u64>,
    /// How many stages are in flip-flops.
    flip_flop_stages: u8,
    /// The words in the order of their addresses, and of their banks within an address. A register
    /// for each stage follows.
    words: Vec<Word>,
    bank_words: usize,
}

impl Words {
    /// The memory that holds `stages`, before anything is written.
    pub(super) fn new(layout: &Layout, stages: Range<u8>, write_to_read: u64) -> Self {
        let mut words = Vec::new();
        let mut cells = 0;
        let mut add_word = |lanes: u64| {
            words.push(Word {
                first_cell: cells,
                lanes: lanes as u32,
                ..Word::default()
            });
            cells += lanes as u32;
        };
        for stage in stages.clone().filter(|&stage| layout.has_words(stage)) {
            for row in 0..layout.rows(stage) {
                let positions = 0..2 * layout.row_pairs(stage, row);
                layout.pieces(stage, row, positions, 0, &mut |word| add_word(word.count));
            }
        }
        for stage in 0..stages.end {
            add_word(layout.register_llrs(stage));
        }
        let of_stage = |stage| {
            if layout.has_words(stage) {
                write_to_read
            } else {
                1
            }
        };
        Self {
            banks: layout.banks as usize,
            write_to_read: (0..stages.end).map(of_stage).collect(),
            flip_flop_stages: (0..stages.end)
                .filter(|&stage| layout.is_in_flip_flops(stage))
                .count() as u8,
            bank_words: words.len() - usize::from(stages.end),
            words,
        }
    }

    /// The channel memory, with a frame in it.
    pub(super) fn loaded(layout: &Layout) -> Self {
        let root = Node {
            stage: layout.channel_stage,
            offset: 0,
        };
        let mut channel = Self::new(layout, root.stage..root.stage + 1, 0);
        for word in &mut channel.words[..channel.bank_words] {
            word.owner = key(root);
            word.written_lanes = word.lanes;
        }
        channel
    }

    fn index(&self, place: Place, stage: u8, cycle: u64) -> Result<usize, Fault> {
        let Place::Word { bank, address } = place else {
            return Ok(self.bank_words + usize::from(stage));
        };
        let (Bank::Channel(number) | Bank::Llr(number)) = bank;
        let index = address as usize * self.banks + usize::from(number);
        if index < self.bank_words {
            Ok(index)
        } else {
            Err(Fault::NoSuchWord(cycle, bank, address))
        }
    }

    /// Finds lanes of a word, which must hold LLRs that were written as those of `writer`.
    pub(super) fn read(
        &self,
        transfer: &Transfer,
        writer: Node,
        cycle: u64,
    ) -> Result<Found, Fault> {
        let Piece {
            place, lane, count, ..
        } = transfer.piece;
        let word = &self.words[self.index(place, writer.stage, cycle)?];
        let is_written = word.owner == key(writer) && lane + count <= word.written_lanes.into();
        let is_held = writer.stage < self.flip_flop_stages
            && word.readable == cycle + 1
            && lane + count <= word.older_lanes.into();
        if !is_written || (word.readable > cycle && !is_held) {
            return Err(Fault::LlrsNotReady(cycle, transfer.node));
        }
        Ok(Found {
            first_cell: word.first_cell + lane as u32,
            is_fresh: word.readable == cycle,
        })
    }

    /// Notes a write, and returns its first cell. A node fills a word from lane 0, without gaps.
    pub(super) fn write(&mut self, transfer: &Transfer, cycle: u64) -> Result<u32, Fault> {
        let Piece {
            place, lane, count, ..
        } = transfer.piece;
        let index = self.index(place, transfer.node.stage, cycle)?;
        let word = &mut self.words[index];
        let follows_on = word.owner == key(transfer.node) && lane == word.written_lanes.into();
        let overruns = lane + count > word.lanes.into();
        let leaves_gap = lane > 0 && !follows_on;
        if overruns || leaves_gap {
            return Err(Fault::WrongLanes(cycle, transfer.node));
        }
        let readable = cycle + self.write_to_read[usize::from(transfer.node.stage)];
        if lane == 0 || word.readable < readable {
            word.older_lanes = lane as u32;
        }
        word.owner = key(transfer.node);
        word.written_lanes = (lane + count) as u32;
        word.readable = readable;
        Ok(word.first_cell + lane as u32)
    }
}

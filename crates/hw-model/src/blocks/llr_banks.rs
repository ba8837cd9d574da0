//! A memory of LLRs: the channel memory, or that of all stages below it.
//!
//! A value is reached by its bank, address and lane alone. Each word remembers whose LLRs it holds
//! and since when, so that a read of anything else is a fault.

use std::ops::Range;

use polar_core::{Llr, Node};

use super::order::Transfer;
use super::planes::Planes;
use crate::layout::{Layout, Piece, Place};
use crate::{Bank, Fault};

#[derive(Clone, Copy, Debug, Default)]
struct Word {
    /// The cell of lane 0. Lanes that the address map never uses have no cell.
    first_cell: u32,
    lanes: u32,
    /// The node whose LLRs it holds, by [`key`].
    owner: u32,
    /// The lanes that hold them, from lane 0.
    written_lanes: u32,
    /// The first cycle in which it can be read.
    readable: u64,
}

/// A number that no other node has. It is never 0.
#[inline(always)]
fn key(node: Node) -> u32 {
    (2 * node.offset + node.size()) as u32
}

/// LLRs that a read found.
pub(crate) struct Found<'a, T> {
    pub(crate) planes: &'a Planes<T>,
    pub(crate) cells: Range<usize>,
    /// Whether this is the first cycle in which they can be read.
    pub(crate) is_fresh: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct LlrBanks<T> {
    banks: usize,
    write_to_read: u64,
    /// Address by address, and bank by bank within each. An alignment register for each stage follows.
    words: Vec<Word>,
    bank_words: usize,
    cells: Planes<T>,
}

impl<T: Llr> LlrBanks<T> {
    /// The memory that holds `stages`.
    pub(crate) fn new(
        layout: &Layout,
        stages: Range<u8>,
        write_to_read: u64,
        precompute: bool,
    ) -> Self {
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
        for stage in stages.clone() {
            for row in 0..layout.rows(stage) {
                let positions = 0..2 * layout.row_pairs(stage, row);
                layout.pieces(stage, row, positions, 0, &mut |word| add_word(word.count));
            }
        }
        for stage in 0..stages.end {
            add_word(layout.alignment_llrs(stage));
        }
        Self {
            banks: layout.banks as usize,
            write_to_read,
            bank_words: words.len() - usize::from(stages.end),
            words,
            cells: Planes::new(cells as usize, precompute),
        }
    }

    /// Forgets what every word holds.
    pub(crate) fn reset(&mut self) {
        for word in &mut self.words {
            word.owner = 0;
        }
    }

    /// Fills the channel memory with a frame, row by row.
    pub(crate) fn load(&mut self, layout: &Layout, llrs: &[f64]) {
        let row_pairs = layout.row_pairs(layout.channel_stage, 0) as usize;
        let (lower, upper) = llrs.split_at(llrs.len() / 2);
        let halves = lower.chunks(row_pairs).zip(upper.chunks(row_pairs));
        for (row, (lower, upper)) in self.cells.llrs.chunks_mut(2 * row_pairs).zip(halves) {
            let (lower_cells, upper_cells) = row.split_at_mut(lower.len());
            for (cells, llrs) in [(lower_cells, lower), (upper_cells, upper)] {
                for (cell, &llr) in cells.iter_mut().zip(llrs) {
                    *cell = T::from_f64(llr);
                }
            }
        }
        let root = Node {
            stage: layout.channel_stage,
            offset: 0,
        };
        for word in &mut self.words[..self.bank_words] {
            word.owner = key(root);
            word.written_lanes = word.lanes;
        }
    }

    #[inline(always)]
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
    #[inline(always)]
    pub(crate) fn read(
        &self,
        transfer: &Transfer,
        writer: Node,
        cycle: u64,
    ) -> Result<Found<'_, T>, Fault> {
        let Piece {
            place, lane, count, ..
        } = transfer.piece;
        let word = &self.words[self.index(place, writer.stage, cycle)?];
        let is_written = word.owner == key(writer) && lane + count <= word.written_lanes.into();
        if !is_written || word.readable > cycle {
            return Err(Fault::LlrsNotReady(cycle, transfer.node));
        }
        let first = word.first_cell as usize + lane as usize;
        Ok(Found {
            planes: &self.cells,
            cells: first..first + count as usize,
            is_fresh: word.readable == cycle,
        })
    }

    /// Writes `cells` of `results` to lanes of a word. A node fills a word from lane 0, without gaps.
    #[inline(always)]
    pub(crate) fn write(
        &mut self,
        transfer: &Transfer,
        results: &Planes<T>,
        cells: Range<usize>,
        cycle: u64,
    ) -> Result<(), Fault> {
        let Piece {
            place, lane, count, ..
        } = transfer.piece;
        let index = self.index(place, transfer.node.stage, cycle)?;
        let word = &mut self.words[index];
        let follows_on = word.owner == key(transfer.node) && lane == word.written_lanes.into();
        if lane + count > word.lanes.into() || lane > 0 && !follows_on {
            return Err(Fault::WrongLanes(cycle, transfer.node));
        }
        word.owner = key(transfer.node);
        word.written_lanes = (lane + count) as u32;
        word.readable = cycle + self.write_to_read;
        self.cells
            .copy_from(word.first_cell as usize + lane as usize, results, cells);
        Ok(())
    }
}

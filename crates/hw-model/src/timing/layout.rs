//! The address map: which word and lane hold each LLR.
//!
//! A stage is stored in rows. Row j holds the P pairs (α_i, α_(i + half)) that chunk j of the next
//! operation needs: first their lower LLRs, then their upper ones. A row starts a new word, and is
//! one word unless words are narrower than 2P. Words follow each other from stage 0 upwards, and
//! are dealt round the banks.
//!
//! Where P does not divide half a stage, a chunk of results reaches into two rows. It writes the
//! first. The rest waits in the stage's alignment register, and is written with the next chunk; if
//! there is none, it stays there and is read from there.
//!
//! A stage that is not stored has no words. Its register holds the one row that has just been made.
//! A stage in flip-flops has no words either. Its register holds the whole node, in natural order.

use std::ops::Range;

use polar_core::BlockLength;

use crate::config::Stages;
use crate::{Architecture, Bank};

/// Where some LLRs are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A word of a bank.
    Word { bank: Bank, address: u64 },
    /// The stage's own register, which has no ports.
    Register,
}

/// LLRs of one chunk that lie side by side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) place: Place,
    /// The lane of the piece's first LLR.
    pub(crate) lane: u64,
    /// The index of the piece's first LLR among the chunk's LLRs.
    pub(crate) index_in_chunk: u64,
    pub(crate) count: u64,
}

impl Piece {
    /// A piece that is a whole chunk, and lies in its stage's register from `lane` on.
    pub(crate) fn of_register(lane: u64, count: u64) -> Self {
        Self {
            place: Place::Register,
            lane,
            index_in_chunk: 0,
            count,
        }
    }
}

/// The address map of one architecture, for one block length.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) pes: u64,
    pub(crate) banks: u64,
    pub(crate) word_llrs: u64,
    pub(crate) channel_stage: u8,
    unstored_stages: Stages,
    /// The lowest stage that is not in flip-flops. It is never above the channel's.
    lowest_in_memory: u8,
    /// The number of words in a full row.
    row_words: u64,
    /// The number of the first word of each stage below the channel. The last entry is the total
    /// number of words.
    first_words: Vec<u64>,
}

/// The number of pairs of LLRs in a stage. The lone LLR of stage 0 counts as one pair.
pub(crate) fn pairs(stage: u8) -> u64 {
    1 << stage.saturating_sub(1)
}

impl Layout {
    pub(crate) fn new(architecture: &Architecture, length: BlockLength) -> Self {
        let pes = architecture.pes(length);
        let word_llrs = architecture.memory.word_llrs.unwrap_or(2 * pes);
        let mut layout = Self {
            pes,
            banks: architecture.memory.banks.into(),
            word_llrs,
            channel_stage: length.log2(),
            unstored_stages: architecture.memory.unstored_stages(length),
            lowest_in_memory: architecture.memory.lowest_in_memory(length),
            row_words: (2 * pes).div_ceil(word_llrs),
            first_words: vec![0],
        };
        let mut words = 0;
        for stage in 0..length.log2() {
            words += layout.words(stage);
            layout.first_words.push(words);
        }
        layout
    }

    #[inline]
    pub(crate) fn is_stored(&self, stage: u8) -> bool {
        !self.unstored_stages.contains(stage)
    }

    /// Whether the LLRs of a stage come from flip-flops, without the memory's latency.
    #[inline]
    pub(crate) fn is_in_flip_flops(&self, stage: u8) -> bool {
        stage < self.lowest_in_memory
    }

    /// Whether a stage is stored in words of a memory.
    #[inline]
    pub(crate) fn has_words(&self, stage: u8) -> bool {
        self.is_stored(stage) && !self.is_in_flip_flops(stage)
    }

    /// The lowest stored stage that is at or above `stage`.
    pub(crate) fn stored_from(&self, stage: u8) -> u8 {
        stage + self.unstored_stages.in_a_row_from(stage) as u8
    }

    /// The chunks in which the PEs make these pairs of a stage that is not stored.
    pub(crate) fn remade_chunks(&self, stage: u8, taken: Range<u64>) -> Vec<Range<u64>> {
        let half = pairs(stage);
        if 2 * half <= self.pes {
            return std::iter::once(0..2 * half).collect();
        }
        vec![taken.clone(), half + taken.start..half + taken.end]
    }

    pub(crate) fn rows(&self, stage: u8) -> u64 {
        pairs(stage).div_ceil(self.pes)
    }

    /// The number of rows that hold P pairs. At most one shorter row follows them.
    pub(crate) fn full_rows(&self, stage: u8) -> u64 {
        pairs(stage) / self.pes
    }

    pub(crate) fn row_pairs(&self, stage: u8, row: u64) -> u64 {
        self.pes.min(pairs(stage) - row * self.pes)
    }

    /// The number of words that a stage takes.
    pub(crate) fn words(&self, stage: u8) -> u64 {
        if !self.has_words(stage) {
            return 0;
        }
        let short_row_llrs = 2 * (pairs(stage) % self.pes);
        self.full_rows(stage) * self.row_words + short_row_llrs.div_ceil(self.word_llrs)
    }

    /// The number of words that all stages below the channel take.
    pub(crate) fn llr_words(&self) -> u64 {
        self.first_words[usize::from(self.channel_stage)]
    }

    /// The number of chunks in which the PEs produce a stage.
    pub(crate) fn chunks(&self, stage: u8) -> u64 {
        (1u64 << stage).div_ceil(self.pes)
    }

    /// The most LLRs that a stage's alignment register holds.
    pub(crate) fn alignment_llrs(&self, stage: u8) -> u64 {
        let left_over = pairs(stage) % self.pes;
        if self.rows(stage) == 1 || left_over == 0 || !self.has_words(stage) {
            0
        } else {
            self.pes - left_over
        }
    }

    /// The most LLRs that a stage's register holds, whether it aligns results, stores the stage, or holds
    /// recomputed LLRs.
    pub(crate) fn register_llrs(&self, stage: u8) -> u64 {
        if self.has_words(stage) {
            self.alignment_llrs(stage)
        } else if self.is_stored(stage) {
            1 << stage
        } else {
            (2 * self.pes).min(1 << stage)
        }
    }

    /// Whether the upper LLRs of this row never leave the alignment register.
    fn stays_in_register(&self, stage: u8, row: u64) -> bool {
        let is_last_of_several = row > 0 && row + 1 == self.rows(stage);
        stage != self.channel_stage
            && is_last_of_several
            && 2 * self.row_pairs(stage, row) <= self.pes
    }

    /// The chunk of results after which the pairs of a stage can be read, up to `last_pair`. A word can be read
    /// only once its whole row is complete.
    pub(crate) fn completing_chunk(&self, stage: u8, last_pair: u64) -> u64 {
        let chunk = if self.is_in_flip_flops(stage) {
            (pairs(stage) + last_pair) / self.pes
        } else {
            self.rows(stage) + last_pair / self.pes
        };
        chunk.min(self.chunks(stage) - 1)
    }

    /// Gives `visit` the pieces that hold the pairs `taken` of a stage. Within the chunk, the lower
    /// LLRs are numbered first, and then the upper ones.
    pub(crate) fn read(&self, stage: u8, taken: Range<u64>, mut visit: impl FnMut(Piece)) {
        if self.is_stored(stage) && self.is_in_flip_flops(stage) {
            return Self::read_flip_flops(stage, taken, visit);
        }
        if stage == 0 {
            return self.pieces(0, 0, 0..1, 0, &mut visit);
        }
        let taken_pairs = taken.end - taken.start;
        if !self.is_stored(stage) {
            return visit(Piece::of_register(0, 2 * taken_pairs));
        }
        for row in taken.start / self.pes..taken.end.div_ceil(self.pes) {
            let row_start = row * self.pes;
            let row_pairs = self.row_pairs(stage, row);
            let first = taken.start.max(row_start) - row_start;
            let end = row_pairs.min(taken.end - row_start);
            let lower_index = row_start + first - taken.start;
            let upper_index = taken_pairs + lower_index;

            if self.stays_in_register(stage, row) {
                self.pieces(stage, row, first..end, lower_index, &mut visit);
                visit(Piece {
                    place: Place::Register,
                    lane: first,
                    index_in_chunk: upper_index,
                    count: end - first,
                });
            } else if end - first == row_pairs && taken_pairs == row_pairs {
                self.pieces(stage, row, 0..2 * row_pairs, 0, &mut visit);
            } else {
                let upper = row_pairs + first..row_pairs + end;
                self.pieces(stage, row, first..end, lower_index, &mut visit);
                self.pieces(stage, row, upper, upper_index, &mut visit);
            }
        }
    }

    fn read_flip_flops(stage: u8, taken: Range<u64>, mut visit: impl FnMut(Piece)) {
        let count = taken.end - taken.start;
        visit(Piece::of_register(taken.start, count));
        if stage > 0 {
            visit(Piece {
                index_in_chunk: count,
                ..Piece::of_register(pairs(stage) + taken.start, count)
            });
        }
    }

    /// Gives `visit` the pieces that are written as a chunk of results leaves the PEs, the oldest LLRs first.
    pub(crate) fn write(&self, stage: u8, chunk: u64, mut visit: impl FnMut(Piece)) {
        let first = chunk * self.pes;
        let end = (first + self.pes).min(1 << stage);
        if self.is_in_flip_flops(stage) {
            return visit(Piece::of_register(first, end - first));
        }
        let rows = self.rows(stage);
        if rows == 1 {
            return self.pieces(stage, 0, first..end, 0, &mut visit);
        }
        let row = chunk % rows;
        let row_pairs = self.row_pairs(stage, row);
        let first = if chunk < rows { 0 } else { row_pairs };
        self.pieces(stage, row, first..first + row_pairs, 0, &mut visit);

        if chunk + 1 == self.chunks(stage) && self.stays_in_register(stage, rows - 1) {
            visit(Piece {
                place: Place::Register,
                lane: 0,
                index_in_chunk: row_pairs,
                count: self.row_pairs(stage, rows - 1),
            });
        }
    }

    /// Cuts some positions of a row into pieces, one for each word that they reach into. The first
    /// position has the index `first_index` in its chunk.
    pub(crate) fn pieces(
        &self,
        stage: u8,
        row: u64,
        positions: Range<u64>,
        first_index: u64,
        visit: &mut impl FnMut(Piece),
    ) {
        let is_channel = stage == self.channel_stage;
        let stage_word = if is_channel {
            0
        } else {
            self.first_words[usize::from(stage)]
        };
        let mut position = positions.start;
        while position < positions.end {
            let word = stage_word + row * self.row_words + position / self.word_llrs;
            let number = (word % self.banks) as u16;
            let lane = position % self.word_llrs;
            let count = (self.word_llrs - lane).min(positions.end - position);
            visit(Piece {
                place: Place::Word {
                    bank: if is_channel {
                        Bank::Channel(number)
                    } else {
                        Bank::Llr(number)
                    },
                    address: word / self.banks,
                },
                lane,
                index_in_chunk: first_index + position - positions.start,
                count,
            });
            position += count;
        }
    }
}

//! Where each LLR lives, and how much storage that takes.
//!
//! A stage is stored in rows. Row j holds the P pairs (α_i, α_(i + half)) that chunk j of the next
//! operation needs: first their lower LLRs, then their upper ones. A row is one word unless words are
//! narrower than 2P. Words follow each other from stage 0 upwards, and are dealt round the banks.

use std::ops::Range;

use polar_core::BlockLength;

use crate::{Access, Architecture, Bank};

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) pes: u64,
    pub(crate) banks: u64,
    pub(crate) channel_stage: u8,
    pub(crate) word_llrs: u64,
    /// The first word of each stage below the channel, and then the total.
    pub(crate) bases: Vec<u64>,
}

/// The pairs in a stage. The lone LLR of stage 0 counts as one.
pub(crate) fn pairs(stage: u8) -> u64 {
    1 << stage.saturating_sub(1)
}

impl Layout {
    pub(crate) fn new(architecture: &Architecture, length: BlockLength) -> Self {
        let pes = architecture.pes(length);
        let mut layout = Self {
            pes,
            banks: architecture.memory.banks.into(),
            channel_stage: length.log2(),
            word_llrs: architecture.memory.word_llrs.unwrap_or(2 * pes),
            bases: vec![0],
        };
        for stage in 0..length.log2() {
            layout
                .bases
                .push(layout.bases[usize::from(stage)] + layout.words(stage));
        }
        layout
    }

    fn row_words(&self) -> u64 {
        (2 * self.pes).div_ceil(self.word_llrs)
    }

    pub(crate) fn words(&self, stage: u8) -> u64 {
        pairs(stage) / self.pes * self.row_words()
            + (2 * (pairs(stage) % self.pes)).div_ceil(self.word_llrs)
    }

    /// `llrs` LLRs, from `skip` LLRs into the row of `pair`.
    fn span(&self, stage: u8, pair: u64, skip: u64, llrs: u64) -> Range<u64> {
        let base = if stage == self.channel_stage {
            0
        } else {
            self.bases[usize::from(stage)]
        };
        let first = base + pair / self.pes * self.row_words() + skip / self.word_llrs;
        first..first + llrs.div_ceil(self.word_llrs)
    }

    /// The words that hold these pairs of a stage.
    pub(crate) fn read(&self, stage: u8, pairs: Range<u64>) -> Range<u64> {
        self.span(
            stage,
            pairs.start,
            2 * (pairs.start % self.pes),
            2 * (pairs.end - pairs.start),
        )
    }

    /// The words that take these LLRs of a stage.
    pub(crate) fn write(&self, stage: u8, llrs: Range<u64>) -> Range<u64> {
        let half = pairs(stage);
        let pair = llrs.start % half;
        let lower_llrs = self.pes.min(half - pair / self.pes * self.pes);
        self.span(
            stage,
            pair,
            if llrs.start < half { 0 } else { lower_llrs },
            llrs.end - llrs.start,
        )
    }

    pub(crate) fn access(&self, stage: u8, word: u64, write: bool) -> Access {
        let bank = (word % self.banks) as u16;
        let bank = if stage == self.channel_stage {
            Bank::Channel(bank)
        } else {
            Bank::Llr(bank)
        };
        Access {
            bank,
            address: word / self.banks,
            write,
        }
    }
}

//! The channel memory and the LLR memory.
//!
//! Each is a run of cells: word after word in the order of the address map, and lane after lane.
//! Lanes that the map never uses have no cell. The stages' registers follow the last word.

use polar_core::Llr;

use super::planes::Planes;
use crate::timing::{Layout, pairs};

/// The LLR memory of one slot.
#[derive(Clone, Debug)]
pub(crate) struct LlrBanks<T> {
    pub(crate) cells: Planes<T>,
}

impl<T: Llr> LlrBanks<T> {
    /// The memory of all stages below the channel.
    pub(crate) fn new(layout: &Layout, precompute: bool) -> Self {
        let stage_cells = |stage| {
            let stored = if layout.has_words(stage) {
                2 * pairs(stage)
            } else {
                0
            };
            stored + layout.register_llrs(stage)
        };
        let cells: u64 = (0..layout.channel_stage).map(stage_cells).sum();
        Self {
            cells: Planes::new(cells as usize, precompute),
        }
    }
}

/// The memory that holds the channel LLRs. All slots share it.
#[derive(Clone, Debug)]
pub(crate) struct ChannelMemory<T> {
    pub(crate) cells: Planes<T>,
    /// The frame's LLRs in natural order, as they arrived during loading.
    pub(crate) loaded: Vec<T>,
    row_pairs: usize,
}

impl<T: Llr> ChannelMemory<T> {
    pub(crate) fn new(layout: &Layout) -> Self {
        let length = 1 << layout.channel_stage;
        Self {
            cells: Planes::new(length, false),
            loaded: vec![T::default(); length],
            row_pairs: layout.row_pairs(layout.channel_stage, 0) as usize,
        }
    }

    /// Stores the LLRs of a frame, row by row.
    pub(crate) fn load(&mut self, llrs: &[f64]) {
        for (loaded, &llr) in self.loaded.iter_mut().zip(llrs) {
            *loaded = T::from_f64(llr);
        }
        let (lower, upper) = self.loaded.split_at(llrs.len() / 2);
        let halves = lower
            .chunks(self.row_pairs)
            .zip(upper.chunks(self.row_pairs));
        for (row, (lower, upper)) in self.cells.llrs.chunks_mut(2 * self.row_pairs).zip(halves) {
            let (lower_cells, upper_cells) = row.split_at_mut(lower.len());
            lower_cells.copy_from_slice(lower);
            upper_cells.copy_from_slice(upper);
        }
    }
}

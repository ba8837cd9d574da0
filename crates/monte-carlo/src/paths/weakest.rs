//! Finds each lane's weakest LLRs in a node. Of equals, the first is the weaker.

use polar_core::Llr;

use crate::lanes::{Row, lanes};

/// Up to so many are kept in order during one sweep. For more, each lane is sorted by itself.
const MAX_SWEPT: usize = 8;

/// By rank, the weakest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Weakest<T> {
    pub(super) llrs: Vec<Row<T>>,
    /// A place is `low` + 256 × `high`. Bytes keep the sweep as wide as the LLRs.
    low: Vec<Row<u8>>,
    high: Vec<Row<u32>>,
}

impl<T: Llr> Weakest<T> {
    #[inline(always)]
    pub(super) fn place(&self, rank: usize, lane: usize) -> usize {
        let high = self.high.get(rank).map_or(0, |high| high[lane]);
        usize::from(self.low[rank][lane]) + 256 * high as usize
    }

    #[inline(always)]
    pub(super) fn find(&mut self, node: &[Row<T>], count: usize) {
        self.llrs.clear();
        self.low.clear();
        self.high.clear();
        if count > MAX_SWEPT || node.len() > 256 {
            return self.sort_each_lane(node, count);
        }
        for (place, row) in node.iter().enumerate() {
            let mut carried = *row;
            let mut carried_places = [place as u8; 64];
            for (kept, kept_places) in self.llrs.iter_mut().zip(&mut self.low) {
                // The new LLR is compared, not the carried one, so that equals stay in order.
                let is_weaker: Row<bool> = lanes(
                    #[inline(always)]
                    |lane| row[lane].magnitude() < kept[lane].magnitude(),
                );
                swap_where(&is_weaker, kept, &mut carried);
                swap_where(&is_weaker, kept_places, &mut carried_places);
            }
            if place < count {
                self.llrs.push(carried);
                self.low.push(carried_places);
            }
        }
    }

    #[inline(never)]
    fn sort_each_lane(&mut self, node: &[Row<T>], count: usize) {
        self.llrs.resize(count, [T::default(); 64]);
        self.low.resize(count, [0; 64]);
        self.high.resize(count, [0; 64]);
        let mut order: Vec<(u64, usize)> = Vec::new();
        for lane in 0..64 {
            // The bits of a float that is not negative sort as its value does.
            order.clear();
            order.extend(
                node.iter()
                    .map(|row| row[lane].to_f64().abs().to_bits())
                    .zip(0..),
            );
            if count < order.len() {
                order.select_nth_unstable(count);
                order.truncate(count);
            }
            order.sort_unstable();
            for (rank, &(_, place)) in order.iter().enumerate() {
                self.llrs[rank][lane] = node[place][lane];
                self.low[rank][lane] = place as u8;
                self.high[rank][lane] = (place / 256) as u32;
            }
        }
    }
}

#[inline(always)]
fn swap_where<T: Copy + Default>(swaps: &Row<bool>, a: &mut Row<T>, b: &mut Row<T>) {
    let old_a = *a;
    let old_b = *b;
    *a = lanes(
        #[inline(always)]
        |lane| {
            if swaps[lane] {
                old_b[lane]
            } else {
                old_a[lane]
            }
        },
    );
    *b = lanes(
        #[inline(always)]
        |lane| {
            if swaps[lane] {
                old_a[lane]
            } else {
                old_b[lane]
            }
        },
    );
}

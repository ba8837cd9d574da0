//! Finds each lane's weakest LLRs in a node. Of equal LLRs, the first is the weaker.

use super::lane::PathLane;
use crate::simd::{Row, lanes};

/// The most LLRs that are kept in order during one scan of a node. If more are wanted, each lane is
/// sorted by itself.
const MAX_SCANNED: usize = 16;

/// The weakest LLRs of each lane, and their indices in the node. There is a row for each rank, the
/// weakest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Weakest<T> {
    /// The weakest LLRs themselves. Their signs may be lost, since only their magnitudes count.
    pub(super) llrs: Vec<Row<T>>,
    pub(super) places: Vec<Row<u32>>,
    /// The keys of a scan. A key has an LLR's magnitude in its upper byte, and the LLR's index in
    /// its lower byte.
    keys: Vec<Row<u16>>,
}

impl<T: PathLane> Weakest<T> {
    /// Finds the `count` weakest LLRs of each lane of `node`.
    #[inline(always)]
    pub(super) fn find(&mut self, node: &[Row<T>], count: usize) {
        if self.llrs.len() < count {
            self.llrs.resize(count, [T::default(); 64]);
            self.places.resize(count, [0; 64]);
            self.keys.resize(count, [0; 64]);
        }
        match T::as_bytes(node) {
            Some(bytes) if count <= MAX_SCANNED && node.len() <= 256 => self.scan(bytes, count),
            _ => self.sort_each_lane(node, count),
        }
    }

    /// Reads each row of `node` once, and inserts its keys among the weakest so far.
    #[inline(always)]
    fn scan(&mut self, node: &[Row<i8>], count: usize) {
        let keys = &mut self.keys[..count];
        keys.fill([u16::MAX; 64]);
        for (place, row) in node.iter().enumerate() {
            let mut carried: Row<u16> = lanes(
                #[inline(always)]
                |lane| u16::from(row[lane].unsigned_abs()) << 8 | place as u16,
            );
            for kept in keys.iter_mut() {
                let before = *kept;
                *kept = lanes(
                    #[inline(always)]
                    |lane| before[lane].min(carried[lane]),
                );
                carried = lanes(
                    #[inline(always)]
                    |lane| before[lane].max(carried[lane]),
                );
            }
        }
        for (keys, (llrs, places)) in keys.iter().zip(self.llrs.iter_mut().zip(&mut self.places)) {
            *llrs = lanes(
                #[inline(always)]
                |lane| T::from((keys[lane] >> 8) as i8),
            );
            *places = lanes(
                #[inline(always)]
                |lane| u32::from(keys[lane] & 0xff),
            );
        }
    }

    #[inline(never)]
    fn sort_each_lane(&mut self, node: &[Row<T>], count: usize) {
        let mut order: Vec<(u64, u32)> = Vec::new();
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
                self.llrs[rank][lane] = node[place as usize][lane];
                self.places[rank][lane] = place;
            }
        }
    }
}

//! The stable sorter for whole-number metrics, as a network over all of a row's frames at once.
//!
//! A key has a metric in its upper bits, and its candidate's number in its lower bits. No two keys
//! are equal, so any network gives the stable order.

use hw_model::{List, Slots, Sorting};

use super::lane::SAME_LANES;
use super::sort::{keep_least, sort};
use crate::simd::{Permute, Row, lanes};

/// The metric of an empty slot.
const EMPTY: i32 = 1 << 22;
const NUMBER_BITS: u32 = 8;

/// The metrics of a row, and the sorting network that forks them.
#[derive(Clone, Debug)]
pub(super) struct Network {
    /// The number of lanes of one frame: L, rounded up to a power of two.
    width: usize,
    size: usize,
    most: i32,
    normalises: bool,
    /// How many paths of each frame exist so far.
    live: usize,
    /// Whether the metrics have not changed since the last sort.
    is_sorted: bool,
    pub(super) metrics: Row<i32>,
    /// The value at which each lane's metric saturates: `most`, or `EMPTY` in an empty slot.
    ceilings: Row<i32>,
}

impl Network {
    /// Builds the network, or returns `None` if the list needs what only the machine's own sorter
    /// does. No metric may exceed `largest_sum`.
    pub(super) fn new(list: &List, largest_sum: u64, counts_copies: bool) -> Option<Self> {
        let most = list
            .metric_bits
            .map_or(largest_sum, |bits| largest_sum.min((1 << bits) - 1));
        let is_plain =
            list.sorter == Sorting::Stable && list.slots == Slots::Sorted && !counts_copies;
        (is_plain && most < EMPTY as u64).then_some(Self {
            width: list.size.next_power_of_two() as usize,
            size: list.size as usize,
            most: most as i32,
            normalises: list.normalise,
            live: 1,
            is_sorted: false,
            metrics: [0; 64],
            ceilings: [0; 64],
        })
    }

    pub(super) fn begin(&mut self) {
        self.metrics = [0; 64];
        self.set_live(1);
    }

    #[inline(always)]
    fn set_live(&mut self, live: usize) {
        self.live = live;
        for lane in 0..64 {
            let is_live = lane & (self.width - 1) < live;
            self.ceilings[lane] = if is_live { self.most } else { EMPTY };
            self.metrics[lane] = if is_live { self.metrics[lane] } else { EMPTY };
        }
    }

    pub(super) fn live(&self) -> usize {
        self.live
    }

    /// The metrics with `costs` added, saturated at their ceilings.
    #[inline(always)]
    fn with(&self, costs: &Row<i32>) -> Row<i32> {
        lanes(
            #[inline(always)]
            |lane| (self.metrics[lane] + costs[lane]).min(self.ceilings[lane]),
        )
    }

    #[inline(always)]
    pub(super) fn add(&mut self, costs: &Row<i32>) {
        self.metrics = self.with(costs);
        self.is_sorted = false;
    }

    /// The keys that the network sorts, for one branch of each lane.
    #[inline(always)]
    fn keys(metrics: &Row<i32>, branch: i32) -> Row<i32> {
        lanes(
            #[inline(always)]
            |lane| metrics[lane] << NUMBER_BITS | (2 * i32::from(SAME_LANES[lane]) + branch),
        )
    }

    /// Makes a fork whose branches cost `first` and `second`. Returns each lane's survivor, as 2 ×
    /// its parent's lane + its branch. Without `first` the first branch costs nothing, and without
    /// `second` there is no second branch.
    #[inline(always)]
    pub(super) fn fork(
        &mut self,
        simd: impl Permute,
        first: Option<&Row<i32>>,
        second: Option<&Row<i32>>,
    ) -> Row<u8> {
        simd.apart(
            #[inline(always)]
            || self.select(simd, first, second),
        )
    }

    #[inline(always)]
    fn select(
        &mut self,
        simd: impl Permute,
        first: Option<&Row<i32>>,
        second: Option<&Row<i32>>,
    ) -> Row<u8> {
        let mut keys = match first {
            Some(first) => Self::keys(&self.with(first), 0),
            None => Self::keys(&self.metrics, 0),
        };
        if first.is_some() || !self.is_sorted {
            sort(simd, &mut keys, self.width);
        }
        self.is_sorted = true;
        let mut live = self.live;
        if let Some(second) = second {
            let mut others = Self::keys(&self.with(second), 1);
            sort(simd, &mut others, self.width);
            keep_least(simd, &mut keys, &others, self.width);
            live = self.size.min(2 * live);
        }
        self.metrics = lanes(
            #[inline(always)]
            |lane| keys[lane] >> NUMBER_BITS,
        );
        if self.normalises {
            for frame in self.metrics.chunks_mut(self.width) {
                let least = frame[0];
                frame.iter_mut().for_each(|metric| *metric -= least);
            }
        }
        if self.live < self.width {
            self.set_live(live);
        }
        lanes(
            #[inline(always)]
            |lane| keys[lane] as u8,
        )
    }
}

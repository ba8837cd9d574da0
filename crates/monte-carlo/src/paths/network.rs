//! The stable sorter for whole-number metrics, as a network over all of a row's frames at once.
//!
//! A key is a metric with its candidate's number below it. No two keys are equal, so any network
//! gives the stable order.

use hw_model::{List, Slots, Sorting};

use super::lane::SAME_LANES;
use crate::lanes::{Row, lanes};

/// The metric of an empty slot.
const EMPTY: i32 = 1 << 22;
const NUMBER_BITS: u32 = 8;

/// So many keys are one vector on AVX2.
type Eight = [i32; 8];

/// Each lane meets lane `lane ^ PARTNER`, and the lower of the two takes the lesser key.
#[inline(always)]
fn exchange<const PARTNER: usize>(keys: Eight) -> Eight {
    let others: Eight = lanes(
        #[inline(always)]
        |lane| keys[lane ^ PARTNER],
    );
    let lesser: Eight = lanes(
        #[inline(always)]
        |lane| keys[lane].min(others[lane]),
    );
    let greater: Eight = lanes(
        #[inline(always)]
        |lane| keys[lane].max(others[lane]),
    );
    lanes(
        #[inline(always)]
        |lane| {
            if lane < lane ^ PARTNER {
                lesser[lane]
            } else {
                greater[lane]
            }
        },
    )
}

#[inline(always)]
fn each_eight(keys: &mut Row<i32>, change: impl Fn(Eight) -> Eight) {
    for eight in keys.as_chunks_mut().0 {
        *eight = change(*eight);
    }
}

/// The same between whole eights that are `partner` apart, the upper mirrored or not.
#[inline(always)]
fn exchange_eights<const MIRROR: usize>(keys: &mut Row<i32>, partner: usize) {
    let eights: &mut [Eight] = keys.as_chunks_mut().0;
    for lower in (0..eights.len()).filter(|&lower| lower < lower ^ partner) {
        let a = eights[lower];
        let b = eights[lower ^ partner];
        eights[lower] = lanes(
            #[inline(always)]
            |lane| a[lane].min(b[lane ^ MIRROR]),
        );
        eights[lower ^ partner] = lanes(
            #[inline(always)]
            |lane| b[lane].max(a[lane ^ MIRROR]),
        );
    }
}

/// Sorts each run of `width` keys, which is bitonic.
#[inline(always)]
fn merge(keys: &mut Row<i32>, width: usize) {
    for distance in [32, 16, 8].into_iter().filter(|&distance| distance < width) {
        exchange_eights::<0>(keys, distance / 8);
    }
    match width {
        1 => {}
        2 => each_eight(keys, exchange::<1>),
        4 => each_eight(
            keys,
            #[inline(always)]
            |keys| exchange::<1>(exchange::<2>(keys)),
        ),
        _ => each_eight(
            keys,
            #[inline(always)]
            |keys| exchange::<1>(exchange::<2>(exchange::<4>(keys))),
        ),
    }
}

#[inline(always)]
fn sort_fours(keys: Eight) -> Eight {
    exchange::<1>(exchange::<3>(exchange::<1>(keys)))
}

/// Sorts each run of `width` keys.
#[inline(always)]
fn sort(keys: &mut Row<i32>, width: usize) {
    match width {
        1 => {}
        2 => each_eight(keys, exchange::<1>),
        4 => each_eight(keys, sort_fours),
        _ => each_eight(
            keys,
            #[inline(always)]
            |keys| exchange::<1>(exchange::<2>(exchange::<7>(sort_fours(keys)))),
        ),
    }
    for run in [16, 32, 64].into_iter().filter(|&run| run <= width) {
        exchange_eights::<7>(keys, run / 8 - 1);
        merge(keys, run / 2);
    }
}

/// Each of `keys` against the mirror image of its run of `others`. The lesser of each are a bitonic run.
#[inline(always)]
fn keep_lesser<const MIRROR: usize>(keys: &mut Row<i32>, others: &Row<i32>, width: usize) {
    let others: &[Eight] = others.as_chunks().0;
    for (index, eight) in keys.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let other = others[(index ^ ((width - 1) / 8)) % others.len()];
        *eight = lanes(
            #[inline(always)]
            |lane| eight[lane].min(other[lane ^ MIRROR]),
        );
    }
}

#[derive(Clone, Debug)]
pub(super) struct Network {
    /// The lanes of a frame.
    width: usize,
    size: usize,
    most: i32,
    normalises: bool,
    /// The paths of each frame that exist.
    live: usize,
    pub(super) metrics: Row<i32>,
    /// `most`, or `EMPTY` in an empty slot.
    ceilings: Row<i32>,
}

impl Network {
    /// `None` if the list needs what only the machine's own sorter does. No metric passes `largest_sum`.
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
    }

    #[inline(always)]
    fn sorted_keys(&self, costs: &Row<i32>, branch: i32) -> Row<i32> {
        let metrics = self.with(costs);
        let mut keys = lanes(
            #[inline(always)]
            |lane| metrics[lane] << NUMBER_BITS | (2 * i32::from(SAME_LANES[lane]) + branch),
        );
        sort(&mut keys, self.width);
        keys
    }

    /// Returns 2 × lane + branch of each lane's survivor. Without second costs it only sorts.
    #[inline(always)]
    pub(super) fn fork(&mut self, first: &Row<i32>, second: Option<&Row<i32>>) -> Row<u8> {
        let mut keys = self.sorted_keys(first, 0);
        let mut live = self.live;
        if let Some(second) = second {
            let others = self.sorted_keys(second, 1);
            match self.width {
                1 => keep_lesser::<0>(&mut keys, &others, 1),
                2 => keep_lesser::<1>(&mut keys, &others, 2),
                4 => keep_lesser::<3>(&mut keys, &others, 4),
                width => keep_lesser::<7>(&mut keys, &others, width),
            }
            merge(&mut keys, self.width);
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

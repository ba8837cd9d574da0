//! The metrics of a row's paths. They are kept in the SIMD network if it can hold them, and else in
//! the machine's own metric units.

use hw_model::{Architecture, MetricUnit, OutputTies};

use super::lane::{Cost, PathLane, SAME_LANES};
use super::network::Network;
use crate::simd::{BLOCK, Permute, Row, lanes};

/// The metric of each lane, and the sorter that makes the forks.
#[derive(Clone, Debug)]
pub(super) struct Metrics {
    network: Option<Network>,
    /// A metric unit for each frame of a block, since a flip depends on the frame's first attempt.
    units: Vec<MetricUnit>,
    size: usize,
    /// The number of lanes of one frame: L, rounded up to a power of two.
    width: usize,
    /// Which of the block's frames are in the row.
    frames: Vec<usize>,
    /// For each frame in the row, how many paths have been copied. The network does not count copies.
    pub(super) copies: Vec<u64>,
}

#[inline(always)]
fn whole<C: Cost>(costs: &Row<C>) -> Row<i32> {
    lanes(
        #[inline(always)]
        |lane| costs[lane].whole(),
    )
}

impl Metrics {
    /// Builds the metrics for a list of `architecture`. `largest_sum` bounds the sum of the
    /// magnitudes of a frame's LLRs, and is `None` unless they are whole numbers.
    pub(super) fn new(architecture: &Architecture, largest_sum: Option<u64>) -> Self {
        let mut network = None;
        if let (Some(list), Some(largest_sum)) = (&architecture.list, largest_sum)
            && list.output_ties == OutputTies::LowestSlot
        {
            let counts_copies = list.copy_cycles != Default::default();
            network = Network::new(list, largest_sum, counts_copies);
        }
        Self {
            network,
            units: vec![MetricUnit::new(architecture); BLOCK as usize],
            size: architecture.paths(),
            width: architecture.paths().next_power_of_two(),
            frames: Vec::new(),
            copies: Vec::new(),
        }
    }

    pub(super) fn begin(&mut self, frames: &[usize], attempt: u32) {
        self.frames.clear();
        self.frames.extend(frames);
        self.copies.clear();
        self.copies.resize(frames.len(), 0);
        match &mut self.network {
            Some(network) => network.begin(),
            None => frames
                .iter()
                .for_each(|&frame| self.units[frame].begin(attempt)),
        }
    }

    #[inline(always)]
    pub(super) fn add<T: PathLane>(&mut self, costs: &Row<T::Cost>) {
        match &mut self.network {
            Some(network) if T::IS_WHOLE => network.add(&whole(costs)),
            _ => self.add_in_units(costs),
        }
    }

    #[inline(never)]
    fn add_in_units<C: Cost>(&mut self, costs: &Row<C>) {
        for (&frame, costs) in self.frames.iter().zip(costs.chunks(self.width)) {
            for (slot, &cost) in costs[..self.size].iter().enumerate() {
                self.units[frame].add(slot, cost.into());
            }
        }
    }

    /// Makes a fork whose branches cost `first` and `second`. Returns each lane's survivor, as 2 ×
    /// its parent's lane + its branch. Without `first` the first branch costs nothing, and without
    /// `second` there is no second branch.
    #[inline(always)]
    pub(super) fn fork<T: PathLane>(
        &mut self,
        simd: impl Permute,
        first: Option<&Row<T::Cost>>,
        second: Option<&Row<T::Cost>>,
    ) -> Row<u8> {
        match &mut self.network {
            Some(network) if T::IS_WHOLE => {
                let first = first.map(whole);
                let second = second.map(whole);
                network.fork(simd, first.as_ref(), second.as_ref())
            }
            _ => self.fork_in_units(first, second),
        }
    }

    #[inline(never)]
    fn fork_in_units<C: Cost>(
        &mut self,
        first: Option<&Row<C>>,
        second: Option<&Row<C>>,
    ) -> Row<u8> {
        let mut survivors = SAME_LANES.map(|lane| 2 * lane);
        for (index, &frame) in self.frames.iter().enumerate() {
            let start = index * self.width;
            let costs = |slot: usize| {
                let second = second.map_or(f64::INFINITY, |second| second[start + slot].into());
                [
                    first.map_or(0.0, |first| first[start + slot].into()),
                    second,
                ]
            };
            let own = &mut survivors[start..start + self.size];
            self.copies[index] += self.units[frame].fork(costs, own);
            own.iter_mut()
                .for_each(|survivor| *survivor += 2 * start as u8);
        }
        survivors
    }

    /// The lanes of the paths of the row's frame `index`, in the order in which they are tried.
    pub(super) fn ranking(&self, index: usize) -> Vec<usize> {
        let start = index * self.width;
        let Some(network) = &self.network else {
            let slots = self.units[self.frames[index]].ranking();
            return slots.into_iter().map(|slot| start + slot).collect();
        };
        let mut ranking: Vec<usize> = (start..start + network.live()).collect();
        ranking.sort_by_key(|&lane| network.metrics[lane]);
        ranking
    }
}

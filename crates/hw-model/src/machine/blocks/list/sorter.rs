//! The sorter: it orders a fork's candidates, and gives each survivor a slot.
//!
//! Candidate 2p + b is branch b of the path in slot p. An empty slot has an infinite metric.

use crate::config::MAX_PATHS;
use crate::{List, OutputTies, Slots, Sorting};

/// Ordered by metric, and then by number.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Candidate {
    metric: f64,
    number: u8,
}

impl Candidate {
    fn parent(self) -> usize {
        usize::from(self.number / 2)
    }
}

/// Batcher's network. Its comparators swap on a tie, so equal metrics come out in no simple order.
fn bitonic_sort(wires: &mut [Candidate], rising: bool) {
    if wires.len() > 1 {
        let (low, high) = wires.split_at_mut(wires.len() / 2);
        bitonic_sort(low, rising);
        bitonic_sort(high, !rising);
        bitonic_merge(wires, rising);
    }
}

fn bitonic_merge(wires: &mut [Candidate], rising: bool) {
    if wires.len() > 1 {
        let (low, high) = wires.split_at_mut(wires.len() / 2);
        for (a, b) in low.iter_mut().zip(high.iter_mut()) {
            let is_in_order = if rising {
                a.metric < b.metric
            } else {
                a.metric > b.metric
            };
            if !is_in_order {
                std::mem::swap(a, b);
            }
        }
        bitonic_merge(low, rising);
        bitonic_merge(high, rising);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sorter {
    sorting: Sorting,
    slots: Slots,
    output_ties: OutputTies,
    /// The best first.
    order: Vec<Candidate>,
}

impl Sorter {
    pub(crate) fn new(list: &List) -> Self {
        Self {
            sorting: list.sorter,
            slots: list.slots,
            output_ties: list.output_ties,
            order: Vec::new(),
        }
    }

    /// Gives each slot its candidate, and returns how many paths have two survivors.
    pub(crate) fn select(&mut self, metrics: &[[f64; 2]], survivors: &mut [u8]) -> u64 {
        let size = metrics.len();
        let candidate = |parent: usize, branch: usize| Candidate {
            metric: metrics[parent][branch],
            number: (2 * parent + branch) as u8,
        };
        self.order.clear();
        if self.sorting == Sorting::Bitonic {
            self.order
                .extend((0..2 * size).map(|wire| candidate(wire % size, wire / size)));
            bitonic_sort(&mut self.order, true);
        } else {
            // Each path's better branch goes in first, since those are nearly in order already.
            let kept = if self.slots == Slots::Sorted {
                size
            } else {
                2 * size
            };
            for is_worse in [false, true] {
                for (parent, [first, second]) in metrics.iter().enumerate() {
                    self.insert(
                        candidate(parent, usize::from((second < first) != is_worse)),
                        kept,
                    );
                }
            }
        }

        let alive = self.order[..size].partition_point(|candidate| candidate.metric.is_finite());
        if self.slots == Slots::InPlace {
            self.keep_places(alive, survivors);
        } else {
            for (survivor, candidate) in survivors.iter_mut().zip(&self.order) {
                *survivor = candidate.number;
            }
        }
        let parents = self.order[..alive]
            .iter()
            .fold(0u128, |parents, candidate| {
                parents | 1 << candidate.parent()
            });
        alive as u64 - u64::from(parents.count_ones())
    }

    #[inline]
    fn insert(&mut self, candidate: Candidate, kept: usize) {
        if self.order.len() == kept && self.order.pop_if(|worst| candidate < *worst).is_none() {
            return;
        }
        let mut place = self.order.len();
        self.order.push(candidate);
        while place > 0 && candidate < self.order[place - 1] {
            self.order.swap(place, place - 1);
            place -= 1;
        }
    }

    /// Paths with two survivors are paired with slots that have none, each in the order in which
    /// the sorted list shows its second candidate.
    fn keep_places(&self, alive: usize, survivors: &mut [u8]) {
        let (winners, losers) = self.order.split_at(alive);
        let mut losses = [0; MAX_PATHS];
        let mut free_slots = losers.iter().filter_map(|loser| {
            losses[loser.parent()] += 1;
            (losses[loser.parent()] == 2).then_some(loser.parent())
        });
        for (slot, survivor) in survivors.iter_mut().enumerate() {
            *survivor = 2 * slot as u8;
        }
        let mut has_survivor = [false; MAX_PATHS];
        for winner in winners {
            let parent = winner.parent();
            if !std::mem::replace(&mut has_survivor[parent], true) {
                survivors[parent] = winner.number;
            } else if let Some(free_slot) = free_slots.next() {
                survivors[parent] = 2 * parent as u8;
                survivors[free_slot] = 2 * parent as u8 + 1;
            }
        }
    }

    /// The slots that hold a path, the best first.
    pub(crate) fn ranking(&self, metrics: &[f64]) -> Vec<usize> {
        let mut paths: Vec<Candidate> = (0..)
            .zip(metrics)
            .map(|(number, &metric)| Candidate { metric, number })
            .collect();
        if self.output_ties == OutputTies::HighestSlot {
            paths.reverse();
        }
        if self.output_ties == OutputTies::Bitonic {
            bitonic_sort(&mut paths, true);
        } else {
            paths.sort_by(|a, b| a.metric.total_cmp(&b.metric));
        }
        paths.retain(|path| path.metric.is_finite());
        paths.iter().map(|path| path.number.into()).collect()
    }
}

//! The sorter: it orders a fork's candidates, and gives each survivor a slot.
//!
//! Candidate 2p + b is branch b of the path in slot p. An empty slot has an infinite metric.

use crate::config::MAX_PATHS;
use crate::{List, OutputTies, Slots, Sorting};

/// One branch of one path. Candidates are ordered by metric, and then by number.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Candidate {
    metric: f64,
    number: u8,
}

impl Candidate {
    /// Branch 0 and branch 1 of the path in slot `parent`.
    #[inline]
    fn branches(parent: usize, metrics: [f64; 2]) -> [Self; 2] {
        [0, 1].map(|branch| Self {
            metric: metrics[branch],
            number: Self::number(parent, branch),
        })
    }

    fn number(parent: usize, branch: usize) -> u8 {
        (2 * parent + branch) as u8
    }

    /// The slot that the candidate's path was in before the fork.
    fn parent(self) -> usize {
        usize::from(self.number / 2)
    }

    /// Whether the candidate continues a path. The branches of an empty slot do not.
    fn is_path(&self) -> bool {
        self.metric.is_finite()
    }
}

/// The two branches of one path, told apart by their metrics. Of equals, branch 0 is the better.
struct RankedBranches {
    better: Candidate,
    worse: Candidate,
}

impl RankedBranches {
    #[inline]
    fn of(parent: usize, metrics: [f64; 2]) -> Self {
        let [first, second] = Candidate::branches(parent, metrics);
        let (better, worse) = if second.metric < first.metric {
            (second, first)
        } else {
            (first, second)
        };
        Self { better, worse }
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

/// Sorts wires whose metrics first rise and then fall, or the other way round.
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

/// The sorter of one list, with the rules that settle its ties.
#[derive(Clone, Debug)]
pub(crate) struct Sorter {
    sorting: Sorting,
    slots: Slots,
    output_ties: OutputTies,
    /// The candidates of the present fork, with the best first.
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

    /// Makes one fork. `metrics` has the two branches of each slot, and `survivors` gets the number of the
    /// candidate that each slot holds afterwards. Returns how many paths have two survivors.
    pub(crate) fn select(&mut self, metrics: &[[f64; 2]], survivors: &mut [u8]) -> u64 {
        self.order.clear();
        match self.sorting {
            Sorting::Stable => self.sort_stably(metrics),
            Sorting::Bitonic => self.sort_in_network(metrics),
        }

        // Until the list is full, some of the best L candidates come from empty slots.
        let alive = self.order[..metrics.len()].partition_point(Candidate::is_path);
        match self.slots {
            Slots::Sorted => {
                for (survivor, candidate) in survivors.iter_mut().zip(&self.order) {
                    *survivor = candidate.number;
                }
            }
            Slots::InPlace => self.keep_places(alive, survivors),
        }
        count_copies(&self.order[..alive])
    }

    /// Sorts the candidates in a bitonic network, which takes every branch 0 on its first L wires
    /// and every branch 1 on the others.
    fn sort_in_network(&mut self, metrics: &[[f64; 2]]) {
        for branch in [0, 1] {
            for (parent, &of_parent) in metrics.iter().enumerate() {
                self.order
                    .push(Candidate::branches(parent, of_parent)[branch]);
            }
        }
        bitonic_sort(&mut self.order, true);
    }

    /// Sorts the candidates by insertion. The better branches go in first, since they are nearly in
    /// order already.
    fn sort_stably(&mut self, metrics: &[[f64; 2]]) {
        let kept = match self.slots {
            Slots::Sorted => metrics.len(),
            // The order of the losers decides which free slot a copy takes.
            Slots::InPlace => 2 * metrics.len(),
        };
        for (parent, &of_parent) in metrics.iter().enumerate() {
            self.insert(RankedBranches::of(parent, of_parent).better, kept);
        }
        for (parent, &of_parent) in metrics.iter().enumerate() {
            self.insert(RankedBranches::of(parent, of_parent).worse, kept);
        }
    }

    /// Puts a candidate in its place in the order, of which only the best `kept` are wanted.
    #[inline]
    fn insert(&mut self, candidate: Candidate, kept: usize) {
        if self.order.len() == kept {
            let beats_the_worst = candidate < self.order[kept - 1];
            if !beats_the_worst {
                return;
            }
            self.order.pop();
        }
        let mut place = self.order.len();
        self.order.push(candidate);
        while place > 0 && candidate < self.order[place - 1] {
            self.order.swap(place, place - 1);
            place -= 1;
        }
    }

    /// Leaves each survivor in its parent's slot. Where both branches of a path survive, branch 1 needs a slot
    /// that has no survivor. Such paths and such slots are paired in the order in which the sorted list shows
    /// the second of their two candidates.
    fn keep_places(&self, alive: usize, survivors: &mut [u8]) {
        let (winners, losers) = self.order.split_at(alive);
        let mut branches_lost = [0; MAX_PATHS];
        let mut free_slots = losers.iter().map(|loser| loser.parent()).filter(|&slot| {
            branches_lost[slot] += 1;
            branches_lost[slot] == 2
        });

        for (slot, survivor) in survivors.iter_mut().enumerate() {
            *survivor = Candidate::number(slot, 0);
        }
        let mut has_survivor = [false; MAX_PATHS];
        for winner in winners {
            let parent = winner.parent();
            if !has_survivor[parent] {
                has_survivor[parent] = true;
                survivors[parent] = winner.number;
            } else if let Some(free_slot) = free_slots.next() {
                survivors[parent] = Candidate::number(parent, 0);
                survivors[free_slot] = Candidate::number(parent, 1);
            }
        }
    }

    /// The slots that hold a path at the end of a pass, with the best first.
    pub(crate) fn ranking(&self, metrics: &[f64]) -> Vec<usize> {
        // Nothing forks here, so a candidate's number is just its slot.
        let mut paths: Vec<Candidate> = (0..)
            .zip(metrics)
            .map(|(number, &metric)| Candidate { metric, number })
            .collect();
        let by_metric = |a: &Candidate, b: &Candidate| a.metric.total_cmp(&b.metric);
        match self.output_ties {
            OutputTies::LowestSlot => paths.sort_by(by_metric),
            OutputTies::HighestSlot => {
                paths.reverse();
                paths.sort_by(by_metric);
            }
            OutputTies::Bitonic => bitonic_sort(&mut paths, true),
        }
        paths.retain(Candidate::is_path);
        paths.iter().map(|path| path.number.into()).collect()
    }
}

/// How many paths have both their branches among `survivors`. Each of those needs a copy.
fn count_copies(survivors: &[Candidate]) -> u64 {
    let mut has_survivor = [false; MAX_PATHS];
    let mut copies = 0;
    for survivor in survivors {
        copies += u64::from(has_survivor[survivor.parent()]);
        has_survivor[survivor.parent()] = true;
    }
    copies
}

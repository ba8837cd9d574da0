//! The node units of a list, after the SSCL and Fast-SSCL of Hashemi, Condo and Gross.
//!
//! | node | each path starts from | and forks |
//! | --- | --- | --- |
//! | frozen | its known bits | never |
//! | one bit, repetition | | once: all 0, or all 1 |
//! | Rate-1 | its hard decisions | on each bit, the weakest first: keep it, or flip it |
//! | parity check | those, with the weakest flipped to make them even | on each other bit: keep it, or flip it and the weakest |
//!
//! Any other node is decoded by halves, with f and g, down to those.

use polar_core::{Arithmetic, Llr, NodeKind, Tie};

use super::fork_log::{Fork, ForkLog};
use super::metric_unit::{MetricUnit, penalty};
use crate::config::MAX_PATHS;
use crate::machine::blocks::overflow_counter::OverflowCounter;
use crate::{Architecture, ForkLimits, Op};

/// A number for each slot.
type BySlot = [u8; MAX_PATHS];

const SAME_SLOTS: BySlot = {
    let mut slots = [0; MAX_PATHS];
    let mut slot = 0;
    while slot < MAX_PATHS {
        slots[slot] = slot as u8;
        slot += 1;
    }
    slots
};

/// The slot that a survivor's path was in before the fork.
fn parent_of(survivor: u8) -> usize {
    usize::from(survivor / 2)
}

/// Which of the fork's two branches a survivor took.
fn branch_of(survivor: u8) -> u8 {
    survivor % 2
}

/// The LLRs of one node, for each slot in turn.
#[derive(Clone, Copy)]
pub(crate) struct NodeLlrs<'a, T> {
    pub(crate) cells: &'a [T],
    /// From one slot's to the next.
    pub(crate) stride: usize,
    pub(crate) size: usize,
}

impl<'a, T: Llr> NodeLlrs<'a, T> {
    #[inline]
    fn of(self, slot: usize) -> &'a [T] {
        &self.cells[slot * self.stride..][..self.size]
    }

    /// What it costs a slot's path if every bit of the node's codeword is `bit`.
    #[inline]
    fn cost_of_all(self, slot: usize, bit: u8) -> f64 {
        self.of(slot)
            .iter()
            .fold(0.0, |sum, llr| sum + penalty(llr.to_f64(), bit))
    }
}

/// The paths within a node.
struct Lineage {
    /// The slot in which each path entered the node.
    origins: BySlot,
    /// Whether the weakest bit of a parity-check node is flipped.
    weakest_flipped: BySlot,
}

#[derive(Clone, Debug)]
pub(crate) struct ListUnits<A> {
    arithmetic: A,
    tie: Tie,
    limits: ForkLimits,
    paths: usize,
    pub(crate) metrics: MetricUnit,
    pub(crate) log: ForkLog,
    /// Whether the paths are put in order before the next fork.
    pub(crate) resort_is_due: bool,
    /// For each slot in turn, the places of its weakest LLRs.
    weakest: Vec<u32>,
}

impl<A: Arithmetic> ListUnits<A> {
    pub(crate) fn new(
        arithmetic: A,
        tie: Tie,
        architecture: &Architecture,
        limits: ForkLimits,
    ) -> Self {
        let paths = architecture.paths();
        Self {
            arithmetic,
            tie,
            limits,
            paths,
            metrics: MetricUnit::new(architecture),
            log: ForkLog::new(paths),
            resort_is_due: false,
            weakest: Vec::new(),
        }
    }

    /// Whether a slot holds a path.
    pub(crate) fn is_filled(&self, slot: usize) -> bool {
        self.metrics.metrics()[slot].is_finite()
    }

    /// Decides a node. `words` gets each surviving path's codeword in turn. Returns the slot in
    /// which each entered the node.
    pub(crate) fn decide(
        &mut self,
        kind: NodeKind,
        llrs: NodeLlrs<A::Llr>,
        frozen: &[bool],
        words: &mut [u8],
        overflows: &mut Option<OverflowCounter>,
    ) -> BySlot {
        if let Some(halves) = kind.halves(llrs.size.ilog2() as u8) {
            return self.by_halves(halves, llrs, frozen, words, overflows);
        }
        match kind {
            NodeKind::Rate1 | NodeKind::Spc => self.by_weakest_bits(kind, llrs, words),
            _ if frozen[llrs.size - 1] => self.known(llrs, |_| 0, words),
            _ => self.repeated(llrs, words),
        }
    }

    /// A node whose codeword is all `bit(slot)`.
    pub(crate) fn known(
        &mut self,
        llrs: NodeLlrs<A::Llr>,
        bit: impl Fn(usize) -> u8,
        words: &mut [u8],
    ) -> BySlot {
        for (slot, word) in words.chunks_mut(llrs.size).enumerate() {
            word.fill(bit(slot));
            self.metrics.add(slot, llrs.cost_of_all(slot, bit(slot)));
        }
        SAME_SLOTS
    }

    /// One fork. `costs` takes a path's origin, and whether its weakest bit is flipped.
    #[inline]
    fn fork(&mut self, lineage: &mut Lineage, costs: impl Fn(usize, bool) -> [f64; 2]) {
        let Lineage {
            origins,
            weakest_flipped,
        } = *lineage;
        let mut survivors = [0; MAX_PATHS];
        let survivors = &mut survivors[..self.paths];
        let copies = self.metrics.fork(
            |slot| costs(origins[slot].into(), weakest_flipped[slot] == 1),
            survivors,
        );
        for (slot, &survivor) in survivors.iter().enumerate() {
            let parent = parent_of(survivor);
            lineage.origins[slot] = origins[parent];
            lineage.weakest_flipped[slot] = weakest_flipped[parent] ^ branch_of(survivor);
        }
        self.log.push(Fork {
            survivors,
            metrics: self.metrics.metrics(),
            copies,
        });
    }

    /// The paths as they stand before a node's first fork.
    fn ready_to_fork(&mut self, weakest_flipped: BySlot) -> Lineage {
        let mut lineage = Lineage {
            origins: SAME_SLOTS,
            weakest_flipped,
        };
        if std::mem::take(&mut self.resort_is_due) {
            self.fork(&mut lineage, |_, _| [0.0, f64::INFINITY]);
        }
        lineage
    }

    fn repeated(&mut self, llrs: NodeLlrs<A::Llr>, words: &mut [u8]) -> BySlot {
        let first_bit = self.tie.decide(0);
        let mut lineage = self.ready_to_fork([0; MAX_PATHS]);
        self.fork(&mut lineage, |origin, _| {
            [first_bit, 1 - first_bit].map(|bit| llrs.cost_of_all(origin, bit))
        });
        let survivors = self.log.get(self.log.len() - 1).survivors;
        for (word, &survivor) in words.chunks_mut(llrs.size).zip(survivors) {
            word.fill(first_bit ^ branch_of(survivor));
        }
        lineage.origins
    }

    /// The places of each slot's `count` weakest LLRs. Of equals, the first is the weaker.
    fn find_weakest(&mut self, llrs: NodeLlrs<A::Llr>, count: usize) -> Vec<u32> {
        let mut weakest = std::mem::take(&mut self.weakest);
        weakest.clear();
        for slot in 0..self.paths {
            let first = weakest.len();
            let strength = |place: &u32| llrs.of(slot)[*place as usize].to_f64().abs();
            weakest.extend(0..llrs.size as u32);
            weakest[first..].sort_by(|a, b| strength(a).total_cmp(&strength(b)));
            weakest.truncate(first + count);
        }
        weakest
    }

    /// A Rate-1 or a parity-check node.
    fn by_weakest_bits(
        &mut self,
        kind: NodeKind,
        llrs: NodeLlrs<A::Llr>,
        words: &mut [u8],
    ) -> BySlot {
        let tie = self.tie;
        let has_parity = kind == NodeKind::Spc;
        let first_rank = usize::from(has_parity);
        let count = first_rank + self.limits.forks(kind, llrs.size as u64) as usize;
        let weakest = self.find_weakest(llrs, count);
        let place = |origin: usize, rank: usize| weakest[origin * count + rank] as usize;
        let strength = |origin, rank| llrs.of(origin)[place(origin, rank)].to_f64().abs();

        let mut is_odd = [0; MAX_PATHS];
        for slot in (0..self.paths).filter(|_| has_parity) {
            is_odd[slot] = llrs
                .of(slot)
                .iter()
                .fold(0, |parity, &llr| parity ^ tie.decide(llr));
            self.metrics
                .add(slot, f64::from(is_odd[slot]) * strength(slot, 0));
        }
        let mut lineage = Lineage {
            origins: SAME_SLOTS,
            weakest_flipped: is_odd,
        };
        if count > first_rank {
            lineage = self.ready_to_fork(is_odd);
        }
        let first_fork = self.log.len();
        for rank in first_rank..count {
            self.fork(&mut lineage, |origin, weakest_flipped| {
                let of_parity = match (has_parity, weakest_flipped) {
                    (false, _) => 0.0,
                    (true, false) => strength(origin, 0),
                    (true, true) => -strength(origin, 0),
                };
                [0.0, strength(origin, rank) + of_parity]
            });
        }

        for (slot, word) in words.chunks_mut(llrs.size).enumerate() {
            let origin = usize::from(lineage.origins[slot]);
            for (bit, &llr) in word.iter_mut().zip(llrs.of(origin)) {
                *bit = tie.decide(llr);
            }
            if has_parity {
                word[place(origin, 0)] ^= lineage.weakest_flipped[slot];
            }
            let mut ancestor = slot;
            for rank in (first_rank..count).rev() {
                let survivor = self.log.get(first_fork + rank - first_rank).survivors[ancestor];
                word[place(origin, rank)] ^= branch_of(survivor);
                ancestor = parent_of(survivor);
            }
        }
        self.weakest = weakest;
        lineage.origins
    }

    fn by_halves(
        &mut self,
        [left_kind, right_kind]: [NodeKind; 2],
        llrs: NodeLlrs<A::Llr>,
        frozen: &[bool],
        words: &mut [u8],
        overflows: &mut Option<OverflowCounter>,
    ) -> BySlot {
        let half = llrs.size / 2;
        let stage = half.ilog2() as u8;
        let mut pe = self.arithmetic.at_stage(stage);
        if left_kind == NodeKind::Leaf {
            pe = pe.in_leaf();
        }
        let child = |cells| NodeLlrs {
            cells,
            stride: half,
            size: half,
        };
        let mut left_llrs = Vec::new();
        for slot in 0..self.paths {
            let parent = llrs.of(slot);
            left_llrs.extend((0..half).map(|i| pe.f(parent[i], parent[half + i])));
            if let Some(counter) = overflows.as_mut().filter(|_| self.is_filled(slot)) {
                counter.chunk(pe, Op::F, stage, parent.split_at(half).into(), &[]);
            }
        }
        let mut lefts = vec![0; left_llrs.len()];
        let left_origins = self.decide(
            left_kind,
            child(&left_llrs),
            &frozen[..half],
            &mut lefts,
            overflows,
        );

        let mut right_llrs = Vec::new();
        for (slot, left) in lefts.chunks(half).enumerate() {
            let parent = llrs.of(left_origins[slot].into());
            right_llrs.extend((0..half).map(|i| pe.g(parent[i], parent[half + i], left[i])));
            if let Some(counter) = overflows.as_mut().filter(|_| self.is_filled(slot)) {
                counter.chunk(pe, Op::G, stage, parent.split_at(half).into(), left);
            }
        }
        let mut rights = vec![0; right_llrs.len()];
        let right_origins = self.decide(
            right_kind,
            child(&right_llrs),
            &frozen[half..],
            &mut rights,
            overflows,
        );

        for (slot, word) in words.chunks_mut(llrs.size).enumerate() {
            let left = &lefts[usize::from(right_origins[slot]) * half..];
            let right = &rights[slot * half..];
            for i in 0..half {
                word[i] = left[i] ^ right[i];
                word[half + i] = right[i];
            }
        }
        right_origins.map(|slot| left_origins[usize::from(slot)])
    }
}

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

use polar_core::{Arithmetic, Llr, Node, NodeKind, Part, Tie};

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
    /// The distance in `cells` from the LLRs of one slot to those of the next.
    pub(crate) stride: usize,
    pub(crate) size: usize,
}

impl<'a, T: Llr> NodeLlrs<'a, T> {
    /// The LLRs of `node`, where those of one slot follow those of the slot before without a gap.
    fn packed(cells: &'a [T], node: Node) -> Self {
        let size = node.size() as usize;
        Self {
            cells,
            stride: size,
            size,
        }
    }

    #[inline]
    fn of(self, slot: usize) -> &'a [T] {
        &self.cells[slot * self.stride..][..self.size]
    }

    /// One of the node's LLRs, as the metrics take it.
    #[inline]
    fn weighed(self, arithmetic: impl Arithmetic<Llr = T>, llr: T) -> f64 {
        let stage = self.size.ilog2() as u8;
        arithmetic.at_stage(stage).weighed(llr).to_f64()
    }

    #[inline]
    fn strength(self, arithmetic: impl Arithmetic<Llr = T>, slot: usize, place: usize) -> f64 {
        self.weighed(arithmetic, self.of(slot)[place]).abs()
    }

    /// What it costs a slot's path if every bit of the node's codeword is `bit`.
    #[inline]
    fn cost_of_all(self, arithmetic: impl Arithmetic<Llr = T>, slot: usize, bit: u8) -> f64 {
        let mut cost = 0.0;
        for &llr in self.of(slot) {
            cost += penalty(self.weighed(arithmetic, llr), bit);
        }
        cost
    }
}

/// What each slot remembers of its path's history within the node that is being decided.
struct Lineage {
    /// The slot in which each path entered the node.
    origins: BySlot,
    /// For each path, 1 if the weakest bit of a parity-check node is flipped, and else 0.
    weakest_flipped: BySlot,
}

/// The node units of all slots, with the metric unit that they share.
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
    /// For each slot in turn, the indices in the node of its weakest LLRs.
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

    /// Decides a node. `codewords` gets each surviving path's codeword in turn. Returns the slot in
    /// which each path entered the node.
    pub(crate) fn decide(
        &mut self,
        kind: NodeKind,
        llrs: NodeLlrs<A::Llr>,
        frozen: &[bool],
        codewords: &mut [u8],
        overflows: &mut Option<OverflowCounter>,
    ) -> BySlot {
        let stage = llrs.size.ilog2() as u8;
        if kind.is_whole_in_list(stage) {
            self.decide_whole(kind, llrs, frozen, codewords)
        } else {
            self.by_halves(kind, llrs, frozen, codewords, overflows)
        }
    }

    /// Decides a node of one of the kinds in the table above.
    fn decide_whole(
        &mut self,
        kind: NodeKind,
        llrs: NodeLlrs<A::Llr>,
        frozen: &[bool],
        codewords: &mut [u8],
    ) -> BySlot {
        #[expect(
            clippy::wildcard_enum_match_arm,
            reason = "every other kind has halves"
        )]
        match kind {
            NodeKind::Rate0 => self.known(llrs, |_| 0, codewords),
            NodeKind::Leaf if frozen[0] => self.known(llrs, |_| 0, codewords),
            NodeKind::Leaf | NodeKind::Rep => self.repeated(llrs, codewords),
            NodeKind::Rate1 | NodeKind::Spc => self.by_weakest_bits(kind, llrs, codewords),
            other => unreachable!("a list decodes {other:?} by halves"),
        }
    }

    /// Decides a node whose bits are known, without a fork. Every bit of a slot's codeword is `bit(slot)`.
    pub(crate) fn known(
        &mut self,
        llrs: NodeLlrs<A::Llr>,
        bit: impl Fn(usize) -> u8,
        codewords: &mut [u8],
    ) -> BySlot {
        for (slot, codeword) in codewords.chunks_mut(llrs.size).enumerate() {
            codeword.fill(bit(slot));
            self.metrics
                .add(slot, llrs.cost_of_all(self.arithmetic, slot, bit(slot)));
        }
        SAME_SLOTS
    }

    /// Makes one fork. `costs` gives the costs of a path's two branches, from the slot in which the
    /// path entered the node and from whether its weakest bit is flipped.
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

    /// Puts the paths in order if a resort is due, and returns their lineage before the node's first fork.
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

    fn repeated(&mut self, llrs: NodeLlrs<A::Llr>, codewords: &mut [u8]) -> BySlot {
        let first_bit = self.tie.decide(0);
        let arithmetic = self.arithmetic;
        let mut lineage = self.ready_to_fork([0; MAX_PATHS]);
        self.fork(&mut lineage, |origin, _| {
            [first_bit, 1 - first_bit].map(|bit| llrs.cost_of_all(arithmetic, origin, bit))
        });
        let survivors = self.log.get(self.log.len() - 1).survivors;
        for (codeword, &survivor) in codewords.chunks_mut(llrs.size).zip(survivors) {
            codeword.fill(first_bit ^ branch_of(survivor));
        }
        lineage.origins
    }

    /// The indices in the node of each slot's `count` weakest LLRs. Of equal LLRs, the first is the weaker.
    fn find_weakest(&mut self, llrs: NodeLlrs<A::Llr>, count: usize) -> Vec<u32> {
        let mut weakest = std::mem::take(&mut self.weakest);
        weakest.clear();
        for slot in 0..self.paths {
            let first = weakest.len();
            let strength = |place: &u32| llrs.strength(self.arithmetic, slot, *place as usize);
            weakest.extend(0..llrs.size as u32);
            weakest[first..].sort_by(|a, b| strength(a).total_cmp(&strength(b)));
            weakest.truncate(first + count);
        }
        weakest
    }

    /// Decides a Rate-1 or a parity-check node, by forking on its weakest bits.
    fn by_weakest_bits(
        &mut self,
        kind: NodeKind,
        llrs: NodeLlrs<A::Llr>,
        codewords: &mut [u8],
    ) -> BySlot {
        let tie = self.tie;
        let has_parity = kind == NodeKind::Spc;
        let first_rank = usize::from(has_parity);
        let count = first_rank + self.limits.forks(kind, llrs.size as u64) as usize;
        let weakest = self.find_weakest(llrs, count);
        let place = |origin: usize, rank: usize| weakest[origin * count + rank] as usize;
        let arithmetic = self.arithmetic;
        let strength = |origin, rank| llrs.strength(arithmetic, origin, place(origin, rank));

        let mut is_odd = [0; MAX_PATHS];
        if has_parity {
            for (slot, is_odd) in is_odd[..self.paths].iter_mut().enumerate() {
                *is_odd = llrs
                    .of(slot)
                    .iter()
                    .fold(0, |parity, &llr| parity ^ tie.decide(llr));
                self.metrics
                    .add(slot, f64::from(*is_odd) * strength(slot, 0));
            }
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

        for (slot, codeword) in codewords.chunks_mut(llrs.size).enumerate() {
            let origin = usize::from(lineage.origins[slot]);
            for (bit, &llr) in codeword.iter_mut().zip(llrs.of(origin)) {
                *bit = tie.decide(llr);
            }
            if has_parity {
                codeword[place(origin, 0)] ^= lineage.weakest_flipped[slot];
            }
            let mut ancestor = slot;
            for rank in (first_rank..count).rev() {
                let survivor = self.log.get(first_fork + rank - first_rank).survivors[ancestor];
                codeword[place(origin, rank)] ^= branch_of(survivor);
                ancestor = parent_of(survivor);
            }
        }
        self.weakest = weakest;
        lineage.origins
    }

    /// Decides a node part by part, with f and g between its halves.
    fn by_halves(
        &mut self,
        kind: NodeKind,
        llrs: NodeLlrs<A::Llr>,
        frozen: &[bool],
        codewords: &mut [u8],
        overflows: &mut Option<OverflowCounter>,
    ) -> BySlot {
        let stage = llrs.size.ilog2() as u8;
        let arithmetic = kind.inner_arithmetic(self.arithmetic);
        // The LLRs of the newest node at each stage below the whole one, for each slot in turn.
        let mut by_stage = vec![Vec::new(); stage.into()];
        // The subtrees that are decided, but not yet combined with their siblings. The newest is last.
        let mut finished: Vec<DecidedPart> = Vec::new();

        let is_frozen = |bit: u64| frozen[bit as usize];
        kind.for_each_part_in_list(Node { stage, offset: 0 }, is_frozen, |part| match part {
            Part::F(child) | Part::G(child) => {
                let parent = match by_stage.get(usize::from(child.stage) + 1) {
                    Some(cells) => NodeLlrs::packed(cells, child.parent()),
                    None => llrs,
                };
                let left = finished.last().filter(|_| child.is_right());
                let results = self.child_llrs(arithmetic, child, parent, left, overflows);
                by_stage[usize::from(child.stage)] = results;
            }
            Part::Decide(kind, node) => {
                let llrs = match by_stage.get(usize::from(node.stage)) {
                    Some(cells) => NodeLlrs::packed(cells, node),
                    None => llrs,
                };
                let mut codewords = vec![0; self.paths * llrs.size];
                let origins = self.decide_whole(kind, llrs, &frozen[node.range()], &mut codewords);
                finished.push(DecidedPart { codewords, origins });
            }
            Part::Combine(node) => {
                let children = finished.split_off(finished.len() - 2);
                finished.push(DecidedPart::combined(&children[0], &children[1], node));
            }
        });
        codewords.copy_from_slice(&finished[0].codewords);
        finished[0].origins
    }

    /// The LLRs of `child` for each slot in turn. They come from g if its `left` sibling is given,
    /// or else from f.
    fn child_llrs(
        &self,
        arithmetic: A,
        child: Node,
        parent: NodeLlrs<A::Llr>,
        left: Option<&DecidedPart>,
        overflows: &mut Option<OverflowCounter>,
    ) -> Vec<A::Llr> {
        let pe = arithmetic.at_stage(child.stage);
        let size = child.size() as usize;
        let mut results = Vec::with_capacity(self.paths * size);
        for slot in 0..self.paths {
            // A path that has moved at a fork in the left child has its parent's LLRs in its old slot.
            let origin = left.map_or(slot, |left| left.origins[slot].into());
            let (lower, upper) = parent.of(origin).split_at(size);
            let (op, sums) = match left {
                None => {
                    results.extend((0..size).map(|i| pe.f(lower[i], upper[i])));
                    (Op::F, [].as_slice())
                }
                Some(left) => {
                    let sums = &left.codewords[slot * size..][..size];
                    results.extend((0..size).map(|i| pe.g(lower[i], upper[i], sums[i])));
                    (Op::G, sums)
                }
            };
            if let Some(counter) = overflows.as_mut().filter(|_| self.is_filled(slot)) {
                counter.chunk(pe, op, child.stage, [lower, upper], sums);
            }
        }
        results
    }
}

/// A decided subtree inside a node that is decoded by halves.
struct DecidedPart {
    /// The subtree's codeword, for each slot in turn.
    codewords: Vec<u8>,
    /// The slot in which each path entered the subtree.
    origins: BySlot,
}

impl DecidedPart {
    /// Combines the decided children `left` and `right` into the decided subtree of `parent`.
    fn combined(left: &Self, right: &Self, parent: Node) -> Self {
        let half = parent.size() as usize / 2;
        let mut codewords = Vec::with_capacity(2 * right.codewords.len());
        for (slot, right_bits) in right.codewords.chunks(half).enumerate() {
            let left_bits = &left.codewords[usize::from(right.origins[slot]) * half..];
            codewords.extend((0..half).map(|i| left_bits[i] ^ right_bits[i]));
            codewords.extend(right_bits);
        }
        let origins = right.origins.map(|slot| left.origins[usize::from(slot)]);
        Self { codewords, origins }
    }
}

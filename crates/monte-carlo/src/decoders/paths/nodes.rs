//! The node units of the machine's list, working on whole rows. Each unit returns the lane in which
//! each path entered the node.

use hw_model::ForkLimits;
use polar_core::{NodeKind, Tie};

use super::lane::{Cost, PathLane, SAME_LANES, cost_of_all};
use super::metrics::Metrics;
use super::weakest::Weakest;
use crate::simd::{Permute, Reach, Row, gather, lanes};

/// The node units of one row, with the metrics that they change.
#[derive(Clone, Debug)]
pub(super) struct Nodes<T> {
    tie: Tie,
    reach: Reach,
    limits: ForkLimits,
    pub(super) metrics: Metrics,
    /// Whether the paths are put in order before the next fork.
    pub(super) resort_is_due: bool,
    weakest: Weakest<T>,
    /// The survivors of each fork of the present node.
    survivors: Vec<Row<u8>>,
}

/// The lane that each survivor's path was in before the fork.
#[inline(always)]
fn parents(survivors: &Row<u8>) -> Row<u8> {
    lanes(
        #[inline(always)]
        |lane| survivors[lane] / 2,
    )
}

/// Which of the two branches each survivor took.
#[inline(always)]
fn branches(survivors: &Row<u8>) -> Row<u8> {
    lanes(
        #[inline(always)]
        |lane| survivors[lane] % 2,
    )
}

#[inline(always)]
fn xor(a: &Row<u8>, b: &Row<u8>) -> Row<u8> {
    lanes(
        #[inline(always)]
        |lane| a[lane] ^ b[lane],
    )
}

impl<T: PathLane> Nodes<T> {
    pub(super) fn new(tie: Tie, reach: Reach, limits: ForkLimits, metrics: Metrics) -> Self {
        Self {
            tie,
            reach,
            limits,
            metrics,
            resort_is_due: false,
            weakest: Weakest::default(),
            survivors: Vec::new(),
        }
    }

    /// Adds to each lane's metric the cost of a parity-check bit, whose value `bits` gives.
    #[inline(always)]
    pub(super) fn weigh_known(&mut self, llrs: &Row<T>, bits: &Row<u8>) {
        self.metrics.add::<T>(&lanes(
            #[inline(always)]
            |lane| {
                let llr = T::Cost::from(llrs[lane]);
                if bits[lane] == 0 { -llr } else { llr }.positive_part()
            },
        ));
    }

    /// Decides a node that has no halves, and puts each surviving path's codeword into its lane.
    #[inline(always)]
    pub(super) fn decide(
        &mut self,
        simd: impl Permute,
        kind: NodeKind,
        llrs: &[Row<T>],
        codewords: &mut [Row<u8>],
    ) -> Row<u8> {
        match kind {
            NodeKind::Rate0 => {
                codewords.fill([0; 64]);
                self.metrics.add::<T>(&cost_of_all::<T, 0>(llrs));
                SAME_LANES
            }
            NodeKind::Rep => simd.apart(
                #[inline(always)]
                || self.repeated(simd, llrs, codewords),
            ),
            NodeKind::Rate1 | NodeKind::Spc => simd.apart(
                #[inline(always)]
                || self.by_flips(simd, kind, llrs, codewords),
            ),
            other => unreachable!("a flat program for a list has no {other:?}"),
        }
    }

    /// Puts the paths in order if a resort is due, and returns the lane that each path came from.
    #[inline(always)]
    fn resort(&mut self, simd: impl Permute) -> Option<Row<u8>> {
        if !std::mem::take(&mut self.resort_is_due) {
            return None;
        }
        Some(parents(&self.metrics.fork::<T>(simd, None, None)))
    }

    /// Decides a repetition node with one fork: all its bits are 0, or all are 1.
    #[inline(always)]
    fn repeated(
        &mut self,
        simd: impl Permute,
        llrs: &[Row<T>],
        codewords: &mut [Row<u8>],
    ) -> Row<u8> {
        let mut costs = [cost_of_all::<T, 0>(llrs), cost_of_all::<T, 1>(llrs)];
        let mut origins = SAME_LANES;
        if let Some(resorted) = self.resort(simd) {
            costs = costs.map(|costs| gather(&costs, &resorted, self.reach));
            origins = resorted;
        }
        let first_bit = self.tie.decide(0);
        let first = usize::from(first_bit);
        let survivors = self
            .metrics
            .fork::<T>(simd, Some(&costs[first]), Some(&costs[1 - first]));
        codewords.fill(xor(&branches(&survivors), &[first_bit; 64]));
        simd.bytes(&origins, &parents(&survivors), self.reach)
    }

    /// The magnitude of each path's LLR of this rank. `origins` is where each path entered the node.
    #[inline(always)]
    fn strengths(&self, simd: impl Permute, rank: usize, origins: &Row<u8>) -> Row<T::Cost> {
        let llrs = T::moved(simd, &self.weakest.llrs[rank], origins, self.reach);
        lanes(
            #[inline(always)]
            |lane| T::Cost::from(llrs[lane]).absolute(),
        )
    }

    #[inline(always)]
    fn hard_decisions(&self, llrs: &Row<T>) -> Row<u8> {
        lanes(
            #[inline(always)]
            |lane| self.tie.decide(llrs[lane]),
        )
    }

    /// Decides a Rate-1 or a parity-check node, by forking on its weakest bits.
    #[inline(always)]
    fn by_flips(
        &mut self,
        simd: impl Permute,
        kind: NodeKind,
        llrs: &[Row<T>],
        codewords: &mut [Row<u8>],
    ) -> Row<u8> {
        let reach = self.reach;
        let zero = T::Cost::default();
        let has_parity = kind == NodeKind::Spc;
        let ranks = usize::from(has_parity)
            ..usize::from(has_parity) + self.limits.forks(kind, llrs.len() as u64) as usize;
        simd.apart(
            #[inline(always)]
            || self.weakest.find(llrs, ranks.end),
        );

        let mut weakest_flipped = [0; 64];
        if has_parity {
            for row in llrs {
                weakest_flipped = xor(&weakest_flipped, &self.hard_decisions(row));
            }
            let weakest = self.strengths(simd, 0, &SAME_LANES);
            self.metrics.add::<T>(&lanes(
                #[inline(always)]
                |lane| {
                    if weakest_flipped[lane] == 1 {
                        weakest[lane]
                    } else {
                        zero
                    }
                },
            ));
        }
        let mut origins = SAME_LANES;
        if !ranks.is_empty()
            && let Some(resorted) = self.resort(simd)
        {
            weakest_flipped = simd.bytes(&weakest_flipped, &resorted, reach);
            origins = resorted;
        }

        self.survivors.clear();
        for rank in ranks.clone() {
            let mut costs = self.strengths(simd, rank, &origins);
            if has_parity {
                let weakest = self.strengths(simd, 0, &origins);
                costs = lanes(
                    #[inline(always)]
                    |lane| {
                        costs[lane]
                            + if weakest_flipped[lane] == 1 {
                                -weakest[lane]
                            } else {
                                weakest[lane]
                            }
                    },
                );
            }
            let survivors = self.metrics.fork::<T>(simd, None, Some(&costs));
            let parents = parents(&survivors);
            origins = simd.bytes(&origins, &parents, reach);
            weakest_flipped = xor(
                &simd.bytes(&weakest_flipped, &parents, reach),
                &branches(&survivors),
            );
            self.survivors.push(survivors);
        }

        for (bits, row) in codewords.iter_mut().zip(llrs) {
            *bits = simd.bytes(&self.hard_decisions(row), &origins, reach);
        }
        if has_parity {
            self.flip(codewords, 0, simd.bitmask(&weakest_flipped), &origins);
        }
        let mut ancestors = SAME_LANES;
        for (rank, survivors) in ranks.zip(&self.survivors).rev() {
            let survivors = simd.bytes(survivors, &ancestors, reach);
            self.flip(
                codewords,
                rank,
                simd.bitmask(&branches(&survivors)),
                &origins,
            );
            ancestors = parents(&survivors);
        }
        origins
    }

    /// Flips the bit with this rank among the weakest, in each lane whose bit of `flipped` is set.
    /// Few lanes are, so they are taken one by one.
    #[inline(always)]
    fn flip(&self, codewords: &mut [Row<u8>], rank: usize, mut flipped: u64, origins: &Row<u8>) {
        while flipped != 0 {
            let lane = flipped.trailing_zeros() as usize % 64;
            let place = self.weakest.places[rank][usize::from(origins[lane]) % 64];
            codewords[place as usize][lane] ^= 1;
            flipped &= flipped - 1;
        }
    }
}

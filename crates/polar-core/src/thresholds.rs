//! Which nodes of a threshold code are all good or all bad, from their own Bhattacharyya parameter.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::NodeKind;

/// Which bound gives the Bhattacharyya parameter of the worse child.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Bound {
    /// 2Z − Z². It is exact on a BEC, and guarantees the error probability on any channel.
    #[default]
    Upper,
    /// Z·√(2 − Z²), which the paper uses for the BSC.
    Lower,
}

/// Both maps are monotone, so a node's own Z tells whether all or none of its bits are good.
#[derive(Clone, Debug)]
pub(crate) struct Thresholds {
    pub(crate) root: f64,
    bound: Bound,
    /// By stage: below the first a node is Rate-1, and from the second it is Rate-0.
    limits: Vec<(f64, f64)>,
    /// By low stage: for each bit, falling, the Z of the node below which that bit is good.
    by_bit: OnceLock<Vec<Vec<f64>>>,
}

impl Thresholds {
    /// A bit is good if its Z is below `good_below`.
    pub(crate) fn new(root: f64, bound: Bound, good_below: f64, root_stage: u8) -> Self {
        let mut thresholds = Thresholds {
            root,
            bound,
            limits: Vec::new(),
            by_bit: OnceLock::new(),
        };
        let (mut rate1, mut rate0) = (good_below, good_below);
        for _ in 0..=root_stage {
            thresholds.limits.push((rate1, rate0));
            rate1 = preimage(rate1, |z| thresholds.worse(z));
            rate0 = preimage(rate0, |z| z * z);
        }
        thresholds
    }

    #[inline]
    pub(crate) fn worse(&self, z: f64) -> f64 {
        match self.bound {
            Bound::Upper => z * (2.0 - z),
            Bound::Lower => z * (2.0 - z * z).sqrt(),
        }
    }

    #[inline]
    pub(crate) fn uniform(&self, stage: u8, z: f64) -> Option<NodeKind> {
        let (rate1, rate0) = self.limits[usize::from(stage)];
        if z < rate1 {
            Some(NodeKind::Rate1)
        } else {
            (z >= rate0).then_some(NodeKind::Rate0)
        }
    }

    /// How many bits of a node at a low stage are good, which also fixes which ones. Each bit is good
    /// below some Z of the node, so it is a search among those limits. Tables for the lowest two fifths
    /// of the stages cost about as much as walking the others.
    #[inline]
    pub(crate) fn good_bits(&self, stage: u8, z: f64) -> Option<usize> {
        let by_stage = self.by_bit.get_or_init(|| {
            let parents = |&limit: &f64| {
                [
                    preimage(limit, |z| self.worse(z)),
                    preimage(limit, |z| z * z),
                ]
            };
            let above = |limits: &Vec<f64>| {
                let mut limits: Vec<f64> = limits.iter().flat_map(parents).collect();
                limits.sort_unstable_by(|a, b| b.total_cmp(a));
                Some(limits)
            };
            std::iter::successors(Some(vec![self.limits[0].0]), above)
                .take(self.limits.len() * 2 / 5 + 1)
                .collect()
        });
        Some(
            by_stage
                .get(usize::from(stage))?
                .partition_point(|&limit| z < limit),
        )
    }

    /// The information bits below a node.
    pub(crate) fn count(&self, stage: u8, z: f64) -> u64 {
        match (self.uniform(stage, z), self.good_bits(stage, z)) {
            (Some(kind), _) => u64::from(kind == NodeKind::Rate1) << stage,
            (_, Some(good)) => good as u64,
            _ => self.count(stage - 1, self.worse(z)) + self.count(stage - 1, z * z),
        }
    }
}

/// The least float in 0..=1 that `map` takes to `target` or above. Searching the bit patterns makes
/// the limits agree with the rounding of the forward maps.
fn preimage(target: f64, map: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0, 1f64.to_bits());
    while low < high {
        let middle = low.midpoint(high);
        if map(f64::from_bits(middle)) >= target {
            high = middle
        } else {
            low = middle + 1
        }
    }
    f64::from_bits(low)
}

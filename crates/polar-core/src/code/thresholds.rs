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

/// The values of Z at which the nodes of one stage become uniform.
#[derive(Clone, Copy, Debug)]
struct Limits {
    rate1_below: f64,
    rate0_from: f64,
}

/// The limits on Z that classify the nodes of a threshold code. The Z of each child rises with the
/// Z of its parent, so a node's own Z tells whether all or none of its bits are good.
#[derive(Clone, Debug)]
pub(crate) struct Thresholds {
    pub(crate) root: f64,
    bound: Bound,
    /// The limits of each stage, from stage 0 up.
    limits: Vec<Limits>,
    /// A table for each of the low stages. For each bit of a node, it has the Z of the node below
    /// which that bit is good. Each table is in falling order.
    by_bit: OnceLock<Vec<Vec<f64>>>,
}

impl Thresholds {
    /// Works out the limits for a tree whose root has the Z `root`. A bit is good if its Z is below
    /// `good_below`.
    pub(crate) fn new(root: f64, bound: Bound, good_below: f64, root_stage: u8) -> Self {
        let mut thresholds = Thresholds {
            root,
            bound,
            limits: Vec::new(),
            by_bit: OnceLock::new(),
        };
        let mut limits = Limits {
            rate1_below: good_below,
            rate0_from: good_below,
        };
        for _ in 0..=root_stage {
            thresholds.limits.push(limits);
            limits.rate1_below = preimage(limits.rate1_below, |z| thresholds.worse(z));
            limits.rate0_from = preimage(limits.rate0_from, |z| z * z);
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
        let limits = self.limits[usize::from(stage)];
        if z < limits.rate1_below {
            Some(NodeKind::Rate1)
        } else if z >= limits.rate0_from {
            Some(NodeKind::Rate0)
        } else {
            None
        }
    }

    /// How many bits of a node at a low stage are good, which also fixes which ones. Each bit is good
    /// below some Z of the node, so it is a search among those limits.
    #[inline]
    pub(crate) fn good_bits(&self, stage: u8, z: f64) -> Option<usize> {
        let by_stage = self.by_bit.get_or_init(|| self.limits_by_bit());
        let limits = by_stage.get(usize::from(stage))?;
        Some(limits.partition_point(|&limit| z < limit))
    }

    /// Builds the tables of `by_bit` for the lowest two fifths of the stages. Those tables cost
    /// about as much as walking the other stages.
    fn limits_by_bit(&self) -> Vec<Vec<f64>> {
        let mut by_stage = vec![vec![self.limits[0].rate1_below]];
        for stage in 0..self.limits.len() * 2 / 5 {
            let mut above = Vec::new();
            for &limit in &by_stage[stage] {
                above.push(preimage(limit, |z| self.worse(z)));
                above.push(preimage(limit, |z| z * z));
            }
            above.sort_unstable_by(|a, b| b.total_cmp(a));
            by_stage.push(above);
        }
        by_stage
    }

    /// Counts the information bits of a node at `stage` whose Bhattacharyya parameter is `z`.
    pub(crate) fn count(&self, stage: u8, z: f64) -> u64 {
        match self.uniform(stage, z) {
            Some(NodeKind::Rate1) => 1 << stage,
            Some(_) => 0,
            None => match self.good_bits(stage, z) {
                Some(good) => good as u64,
                None => self.count(stage - 1, self.worse(z)) + self.count(stage - 1, z * z),
            },
        }
    }
}

/// The least float in 0..=1 that `map` takes to `target` or above. Searching the bit patterns makes
/// the limits agree with the rounding of the forward maps.
fn preimage(target: f64, map: impl Fn(f64) -> f64) -> f64 {
    let mut low = 0;
    let mut high = 1f64.to_bits();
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

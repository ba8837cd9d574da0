//! The paths' metrics, and which paths live on at a fork.

use super::flip_unit::FlipUnit;
use super::sorter::Sorter;
use crate::Architecture;

/// The block that chooses the branches which live on: a list's sorter, or the unit of a flip decoder.
#[derive(Clone, Debug)]
enum Chooser {
    Sorter(Sorter),
    Flips(FlipUnit),
}

/// Keeps the metric of each slot, and makes the forks. A metric is infinite while its slot is empty.
#[derive(Clone, Debug)]
pub struct MetricUnit {
    metrics: Vec<f64>,
    most: f64,
    normalises: bool,
    chooser: Chooser,
    /// The metrics of the two branches of each slot, at the present fork.
    candidates: Vec<[f64; 2]>,
}

/// What `bit` adds to a metric: the magnitude of an LLR that it goes against.
#[inline(always)]
pub(crate) fn penalty(llr: f64, bit: u8) -> f64 {
    let against = if bit == 0 { -llr } else { llr };
    if against > 0.0 { against } else { 0.0 }
}

#[inline(always)]
fn saturated(metric: f64, most: f64) -> f64 {
    if metric > most && metric.is_finite() {
        most
    } else {
        metric
    }
}

impl MetricUnit {
    /// The unit for the list of `architecture`. Without a list, the unit has a single path that can
    /// flip a decision.
    pub fn new(architecture: &Architecture) -> Self {
        let list = architecture.list.as_ref();
        let bits = list.and_then(|list| list.metric_bits);
        let mut unit = Self {
            metrics: vec![0.0; architecture.paths()],
            most: bits.map_or(f64::MAX, |bits| ((1u64 << bits) - 1) as f64),
            normalises: list.is_some_and(|list| list.normalise),
            chooser: match list {
                Some(list) => Chooser::Sorter(Sorter::new(list)),
                None => Chooser::Flips(FlipUnit::default()),
            },
            candidates: vec![[0.0; 2]; architecture.paths()],
        };
        unit.begin(0);
        unit
    }

    /// Starts an attempt at a frame, counted from 0, with one path in slot 0.
    pub fn begin(&mut self, attempt: u32) {
        self.metrics.fill(f64::INFINITY);
        self.metrics[0] = 0.0;
        if let Chooser::Flips(flips) = &mut self.chooser {
            flips.begin(attempt);
        }
    }

    /// The metric of each slot.
    pub fn metrics(&self) -> &[f64] {
        &self.metrics
    }

    /// Adds `cost` to the metric of the path in `slot`.
    #[inline]
    pub fn add(&mut self, slot: usize, cost: f64) {
        self.metrics[slot] = saturated(self.metrics[slot] + cost, self.most);
    }

    /// Forks each slot's path into two branches, whose costs `costs(slot)` gives. A branch of
    /// infinite cost does not exist. Afterwards `survivors` has 2p + b for each slot, if the slot
    /// now holds branch b of the path that was in slot p. Returns how many paths had two survivors.
    #[inline]
    pub fn fork(&mut self, costs: impl Fn(usize) -> [f64; 2], survivors: &mut [u8]) -> u64 {
        let sorter = match &mut self.chooser {
            Chooser::Sorter(sorter) => sorter,
            Chooser::Flips(flips) => {
                survivors[0] = flips.branch(costs(0));
                return 0;
            }
        };
        for (slot, (candidates, metric)) in
            self.candidates.iter_mut().zip(&self.metrics).enumerate()
        {
            *candidates = costs(slot).map(|cost| saturated(metric + cost, self.most));
        }
        let copies = sorter.select(&self.candidates, survivors);

        let candidates = self.candidates.as_flattened();
        let mut least = 0.0;
        if self.normalises {
            least = candidates.iter().copied().fold(f64::INFINITY, f64::min);
        }
        for (metric, &survivor) in self.metrics.iter_mut().zip(&*survivors) {
            *metric = candidates[usize::from(survivor)] - least;
        }
        copies
    }

    /// The slots that hold a path, in the order in which they are tried at the end.
    pub fn ranking(&self) -> Vec<usize> {
        match &self.chooser {
            Chooser::Sorter(sorter) => sorter.ranking(&self.metrics),
            Chooser::Flips(_) => vec![0],
        }
    }
}

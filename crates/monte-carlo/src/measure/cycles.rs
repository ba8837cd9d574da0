//! How many cycles the frames of a point took.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The decode cycles of a point's frames.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cycles {
    /// The mean over all frames.
    pub mean: f64,
    /// The least number of cycles that 99% of the frames keep within.
    pub p99: u64,
    /// The cycles of the slowest frame.
    pub worst: u64,
    /// The worst case, which the frames would take without early stops. It is given only where a
    /// decoder may stop early on frames that are not meant for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub without_stops: Option<u64>,
    /// The cycles that early stops save on average: `without_stops` less the mean.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved: Option<f64>,
    /// How many frames took each number of cycles.
    pub histogram: BTreeMap<u64, u64>,
}

impl Cycles {
    /// The counts before the first frame.
    pub fn new(without_stops: Option<u64>) -> Self {
        Self {
            without_stops,
            ..Self::default()
        }
    }

    /// Counts `frames` more frames that took `cycles` cycles each.
    pub fn add(&mut self, cycles: u64, frames: u64) {
        let count = self.histogram.entry(cycles).or_default();
        *count = count.saturating_add(frames);
    }

    pub(crate) fn estimate(&mut self) {
        let frames: u128 = self
            .histogram
            .values()
            .map(|&frames| u128::from(frames))
            .sum();
        let mut sum = 0.0;
        let mut faster = 0;
        for (&cycles, &count) in &self.histogram {
            if 100 * faster < 99 * frames {
                self.p99 = cycles;
            }
            faster += u128::from(count);
            sum += cycles as f64 * count as f64;
            self.worst = cycles;
        }
        self.mean = sum / frames.max(1) as f64;
        self.saved = self.without_stops.map(|cycles| cycles as f64 - self.mean);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_percentile_is_the_least_count_that_covers_99_frames_of_100() {
        let mut cycles = super::Cycles::default();
        for (count, frames) in [(10, 98), (20, 1), (1000, 1)] {
            cycles.add(count, frames);
        }
        cycles.estimate();
        assert_eq!((cycles.mean, cycles.p99, cycles.worst), (20.0, 20, 1000));
        cycles.add(1000, 1);
        cycles.estimate();
        assert_eq!(cycles.p99, 1000);
    }
}

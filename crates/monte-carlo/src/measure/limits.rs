//! Which frames a measurement decodes, and when it stops.

use serde::{Deserialize, Serialize};

use crate::simd::Isa;

/// Frame numbers stay exact as JSON numbers.
pub const MAX_FRAMES: u64 = 1_000_000_000_000_000;
/// Failing frames that a result lists.
pub const LISTED: u64 = 100;

/// Which frames to decode, and when to stop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// The seed.
    pub seed: u64,
    /// A point ends after so many frames.
    pub max_frames: u64,
    /// A point ends at so many frame errors.
    pub min_errors: u64,
    /// By default, one per core. It does not change the counts.
    #[serde(skip)]
    pub threads: Option<usize>,
    /// By default, the fastest. It does not change the counts.
    #[serde(skip)]
    pub isa: Option<Isa>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            seed: 1,
            max_frames: 10_000_000,
            min_errors: 100,
            threads: None,
            isa: None,
        }
    }
}

/// One of several equal parts of a measurement, which take turns at runs of frames.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// Its turn, from 0.
    pub turn: u64,
    /// How many parts there are.
    pub parts: u64,
}

impl Share {
    /// How many failing frames it lists. A part cannot know where the whole reaches `min_errors`,
    /// so it lists every error up to that many.
    pub fn listed(self, limits: &Limits) -> u64 {
        if self.parts > 1 && limits.min_errors < limits.max_frames {
            limits.min_errors.max(LISTED)
        } else {
            LISTED
        }
    }
}

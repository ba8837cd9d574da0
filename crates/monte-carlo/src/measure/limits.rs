//! Which frames a measurement decodes, and when it stops.

use serde::{Deserialize, Serialize};

use crate::simd::Isa;

/// The most frames of one point. Up to this limit, frame numbers stay exact as JSON numbers.
pub const MAX_FRAMES: u64 = 1_000_000_000_000_000;
/// How many failing frames a result lists.
pub const LISTED: u64 = 100;

/// Which frames to decode, and when to stop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// The seed of the random frames.
    pub seed: u64,
    /// A point ends after this many frames.
    pub max_frames: u64,
    /// A point ends once it has this many frame errors.
    pub min_errors: u64,
    /// The number of threads, which by default is one for each CPU core. It does not change the counts.
    #[serde(skip)]
    pub threads: Option<usize>,
    /// The instruction set, which by default is the fastest. It does not change the counts.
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
    /// Which of the parts this is, from 0.
    pub turn: u64,
    /// How many parts there are.
    pub parts: u64,
}

impl Share {
    /// How many failing frames this part lists. A part cannot know where the whole measurement
    /// reaches `min_errors`, so it lists every error up to that many.
    pub fn listed(self, limits: &Limits) -> u64 {
        if self.parts > 1 && limits.min_errors < limits.max_frames {
            limits.min_errors.max(LISTED)
        } else {
            LISTED
        }
    }
}

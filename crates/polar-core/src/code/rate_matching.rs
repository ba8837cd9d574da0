//! How the coded bits of a 5G code become the transmitted ones.

use serde::Serialize;

/// How E transmitted bits are chosen from N coded ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum RateMatchingMode {
    /// Some coded bits are not sent, and the decoder gives them an LLR of 0.
    Puncturing,
    /// Some coded bits are known to be 0, and are not sent.
    Shortening,
    /// Every bit is sent at least once.
    Repetition,
}

/// The rate matching of a 5G code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RateMatching {
    /// The mode that the standard chooses.
    pub mode: RateMatchingMode,
    /// E, the number of bits that are transmitted for one segment.
    pub transmitted_bits: u64,
    /// How many times each coded bit is sent.
    pub copies: Vec<u32>,
    /// The coded bit in each of the E places, in the order sent.
    pub(crate) sent: Vec<u32>,
}

impl RateMatchingMode {
    /// The mode's name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Puncturing => "puncturing",
            Self::Shortening => "shortening",
            Self::Repetition => "repetition",
        }
    }
}

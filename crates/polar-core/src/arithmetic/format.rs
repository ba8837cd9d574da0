//! How a config describes LLRs.

use super::stage_bits::StageBits;
use super::written::Written;
use serde::{Deserialize, Serialize};

/// How LLRs are represented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
#[non_exhaustive]
pub enum LlrFormat {
    /// Min-sum in double precision.
    #[default]
    Float,
    /// The tanh rule in double precision.
    Exact,
    /// Min-sum in two's complement. Build it with [`LlrFormat::fixed`].
    #[non_exhaustive]
    Fixed {
        /// The width of a channel LLR, sign included.
        channel_bits: u8,
        /// The width of every other LLR. With a table, it is the greatest of all widths.
        internal_bits: u8,
        /// The table, where a config gives `internal_bits` by stage.
        stage_bits: Option<StageBits>,
        /// How many of those bits lie below the point.
        fraction_bits: u8,
        /// What happens to a result that does not fit.
        overflow: Overflow,
        /// Whether g is divided by two.
        halve_g: HalveG,
    },
}

/// What happens to a fixed-point result that does not fit in Q bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Overflow {
    /// It is clipped to ±(2^(Q−1) − 1).
    #[default]
    Saturate,
    /// It is clipped to −2^(Q−1) ..= 2^(Q−1) − 1.
    SaturateTwosComplement,
    /// Its upper bits are dropped.
    Wrap,
}

/// Whether g is divided by two, and how an odd sum is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum HalveG {
    /// g is the full sum.
    #[default]
    Off,
    /// An arithmetic shift.
    Floor,
    /// The magnitude is rounded down.
    TowardZero,
    /// The magnitude is rounded up.
    AwayFromZero,
}

impl LlrFormat {
    /// A fixed-point format.
    pub fn fixed(
        channel_bits: u8,
        internal_bits: u8,
        fraction_bits: u8,
        overflow: Overflow,
        halve_g: HalveG,
    ) -> Self {
        Self::Fixed {
            channel_bits,
            internal_bits,
            stage_bits: None,
            fraction_bits,
            overflow,
            halve_g,
        }
    }
}

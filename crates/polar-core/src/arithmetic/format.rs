//! How a config describes LLRs.

use serde::{Deserialize, Serialize};

use super::stage_bits::StageBits;

/// How LLRs are represented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LlrFormat {
    /// Min-sum in double precision.
    #[default]
    Float,
    /// The tanh rule in double precision.
    Exact,
    /// Min-sum in fixed point. Build it with [`LlrFormat::fixed`].
    #[non_exhaustive]
    Fixed {
        /// The width of a channel LLR, sign included.
        channel_bits: u8,
        /// The width of every other LLR. With a table, it is the greatest of all widths.
        internal_bits: u8,
        /// The width of each stage, if the config gives `internal_bits` as a table.
        stage_bits: Option<StageBits>,
        /// How many bits of an LLR lie below the binary point.
        fraction_bits: u8,
        /// What happens to a result that does not fit.
        overflow: Overflow,
        /// Whether g is divided by two.
        halve_g: HalveG,
        /// Which parts of the decoder work on a sign and a magnitude, instead of in two's complement.
        sign_magnitude: SignMagnitude,
        /// The width at which the sums in a node unit saturate. By default they are exact.
        node_sum_bits: Option<u8>,
    },
}

/// What happens to a fixed-point result that does not fit in Q bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Overflow {
    /// The result is clipped to ±(2^(Q−1) − 1).
    #[default]
    Saturate,
    /// The result is clipped to −2^(Q−1) ..= 2^(Q−1) − 1.
    SaturateTwosComplement,
    /// The upper bits of the result are dropped.
    Wrap,
    /// g is clipped as by `SaturateTwosComplement`. Where f or a list takes the magnitude of −2^(Q−1), that is
    /// clipped to 2^(Q−1) − 1.
    SaturateMagnitudes,
}

/// Whether g is divided by two, and how an odd sum is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum HalveG {
    /// g is the full sum.
    #[default]
    Off,
    /// The sum is shifted right, which rounds toward minus infinity.
    Floor,
    /// The sum is halved, and its magnitude is rounded down.
    TowardZero,
    /// The sum is halved, and its magnitude is rounded up.
    AwayFromZero,
}

/// Which parts of a decoder keep an LLR as a sign and a magnitude, so that −0 exists and decides 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SignMagnitude {
    /// The whole decoder works in two's complement.
    #[default]
    Off,
    /// Every f and g works on a sign and a magnitude, and the memories hold that form.
    Pes(EqualG),
    /// Only the f and g inside a leaf of several bits work on a sign and a magnitude.
    Leaves(EqualG),
    /// Only the f and g that make a stage below this one work on a sign and a magnitude.
    Below(u8, EqualG),
}

impl SignMagnitude {
    pub(super) fn is_off(&self) -> bool {
        *self == Self::Off
    }
}

/// Whose sign g takes where its two terms cancel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum EqualG {
    /// g takes the sign of the lower LLR, once the partial sum is applied to that LLR.
    First,
    /// g takes the sign of the upper LLR.
    Second,
    /// g is +0, as a sum in two's complement is.
    Positive,
}

impl LlrFormat {
    /// A fixed-point format in two's complement, with one width for all stages below the channel.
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
            sign_magnitude: SignMagnitude::Off,
            node_sum_bits: None,
        }
    }
}

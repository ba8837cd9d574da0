//! f and g in two's complement.

use super::format::{HalveG, LlrFormat, Overflow, SignMagnitude};
use super::pe::Arithmetic;
use super::stage_bits::StageBits;
use crate::{BlockLength, Invalid};

impl LlrFormat {
    /// The checked arithmetic of a fixed-point format, or `None` for a floating-point one.
    pub fn fixed_point(self) -> Result<Option<FixedPoint>, Invalid> {
        let Self::Fixed {
            channel_bits,
            internal_bits,
            stage_bits,
            fraction_bits,
            overflow,
            halve_g,
            sign_magnitude,
            node_sum_bits,
        } = self
        else {
            return Ok(None);
        };
        let message = format!("{channel_bits} bits is out of range; use 2 to 30");
        Invalid::unless(
            (2..=30).contains(&channel_bits),
            "llr.channel_bits",
            message,
        )?;
        for (stage, bits) in stage_bits.iter().flat_map(StageBits::table).enumerate() {
            let message = format!("{bits} bits at stage {stage} is out of range; use 2 to 30");
            Invalid::unless((2..=30).contains(bits), "llr.internal_bits", message)?;
        }
        let message = format!(
            "{internal_bits} bits is out of range; use from channel_bits ({channel_bits}) to 30"
        );
        Invalid::unless(
            (channel_bits..=30).contains(&internal_bits),
            "llr.internal_bits",
            message,
        )?;
        let message = format!(
            "{fraction_bits} bits leave no sign bit; use fewer than channel_bits ({channel_bits})"
        );
        Invalid::unless(fraction_bits < channel_bits, "llr.fraction_bits", message)?;
        Invalid::unless(
            matches!(overflow, Overflow::Saturate | Overflow::Wrap)
                || !matches!(sign_magnitude, SignMagnitude::Pes(_)),
            "llr.overflow",
            "a sign and a magnitude cannot hold −2^(Q−1); use Saturate or Wrap",
        )?;
        if let SignMagnitude::Below(stage, _) = sign_magnitude {
            let most = BlockLength::MAX_LOG2;
            let message = format!("stage {stage} is out of range; use 1 to {most}");
            Invalid::unless((1..=most).contains(&stage), "llr.sign_magnitude", message)?;
        }
        if let Some(bits) = node_sum_bits {
            let message = format!("{bits} bits is out of range; use 2 to 30");
            Invalid::unless((2..=30).contains(&bits), "llr.node_sum_bits", message)?;
        }
        Ok(Some(FixedPoint {
            channel_bits,
            internal_bits,
            stage_bits: stage_bits.unwrap_or(StageBits::uniform(internal_bits)),
            result_bits: internal_bits,
            fraction_bits,
            overflow,
            halve_g,
            sign_magnitude,
            node_sum_bits,
        }))
    }
}

/// A checked fixed-point format, from [`LlrFormat::fixed_point`], and its min-sum in two's complement. A
/// format that has signs and magnitudes computes with a [`SignMagnitudePe`](super::SignMagnitudePe) instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FixedPoint {
    channel_bits: u8,
    internal_bits: u8,
    stage_bits: StageBits,
    /// The width that f and g bring their results to.
    result_bits: u8,
    fraction_bits: u8,
    overflow: Overflow,
    halve_g: HalveG,
    pub(super) sign_magnitude: SignMagnitude,
    node_sum_bits: Option<u8>,
}

impl FixedPoint {
    #[inline(always)]
    fn range(self, bits: u8) -> (i32, i32) {
        let most = (1 << (bits - 1)) - 1;
        let is_symmetric = self.overflow == Overflow::Saturate;
        let least = if is_symmetric { -most } else { -most - 1 };
        (least, most)
    }

    /// The widths of a channel LLR and of the widest LLR.
    pub fn bits(self) -> (u8, u8) {
        (self.channel_bits, self.internal_bits)
    }

    /// The width of a channel LLR.
    pub fn channel_bits(self) -> u8 {
        self.channel_bits
    }

    /// The width of the widest LLR.
    pub fn internal_bits(self) -> u8 {
        self.internal_bits
    }

    /// The width at which the sums in a node unit saturate, if they do.
    pub fn node_sum_bits(self) -> Option<u8> {
        self.node_sum_bits
    }

    /// The width of the LLRs that a stage below the channel holds.
    pub fn stage_bits(self, stage: u8) -> u8 {
        self.stage_bits.at(stage)
    }

    /// The least and greatest channel LLR. The quantiser saturates even where the PEs wrap.
    #[inline(always)]
    pub fn channel_range(self) -> (i32, i32) {
        let (least, most) = self.range(self.channel_bits);
        if self.stores_signs() {
            (-most, most)
        } else {
            (least, most)
        }
    }

    /// Whether the memories hold a sign and a magnitude.
    #[inline(always)]
    pub fn stores_signs(self) -> bool {
        matches!(self.sign_magnitude, SignMagnitude::Pes(_))
    }

    /// The least and greatest internal LLR, if f and g do nothing but clip to them in every stage.
    pub fn plain_range(self) -> Option<(i32, i32)> {
        let clips_alike = matches!(
            self.overflow,
            Overflow::Saturate | Overflow::SaturateTwosComplement
        );
        let only_clips = clips_alike && self.halve_g == HalveG::Off;
        let has_one_width = self.stage_bits.table() == [self.internal_bits];
        let has_exact_sums = self.node_sum_bits.is_none();
        (only_clips && has_one_width && has_exact_sums && self.sign_magnitude.is_off())
            .then(|| self.range(self.internal_bits))
    }

    /// Whether a sum of channel LLRs can wrap, in a code of this length.
    pub fn can_wrap(self, length: BlockLength) -> bool {
        // Each g needs a bit more than its operands, unless it is halved.
        let growth = u8::from(self.halve_g == HalveG::Off);
        let is_too_narrow =
            |stage| self.stage_bits(stage) < self.channel_bits + growth * (length.log2() - stage);
        self.overflow == Overflow::Wrap && (0..length.log2()).any(is_too_narrow)
    }

    /// How many least significant bits make an LLR of 1. A real LLR is multiplied by this scale and
    /// rounded, with halves going away from zero.
    pub fn scale(self) -> f64 {
        f64::from(1 << self.fraction_bits)
    }

    #[inline(always)]
    fn fit(self, value: i32) -> i32 {
        let (least, most) = self.range(self.result_bits);
        let spare = 32 - self.result_bits;
        if self.overflow == Overflow::Wrap {
            (value << spare) >> spare
        } else {
            value.max(least).min(most)
        }
    }

    /// Saturates or wraps a magnitude to the width of a result. The caller keeps the sign.
    #[inline(always)]
    pub(super) fn fit_magnitude(self, magnitude: i32) -> i32 {
        let (_, most) = self.range(self.result_bits);
        if self.overflow == Overflow::Wrap {
            magnitude & most
        } else {
            magnitude.min(most)
        }
    }

    /// The sum of a g, halved if the format says so.
    #[inline(always)]
    pub(super) fn scaled(self, total: i32) -> i32 {
        // Without branches, so that a row of PEs vectorises.
        let rounds_toward_zero = (self.halve_g == HalveG::TowardZero) & (total < 0);
        let rounds_away = (self.halve_g == HalveG::AwayFromZero) & (total > 0);
        let rounded = total + i32::from(rounds_toward_zero | rounds_away);
        rounded >> u8::from(self.halve_g != HalveG::Off)
    }
}

/// f before it is brought to a width.
#[inline(always)]
fn full_f(a: i32, b: i32) -> i32 {
    let least = a.abs().min(b.abs());
    if (a ^ b) < 0 { -least } else { least }
}

/// g before it is halved or brought to a width.
#[inline(always)]
pub(super) fn full_g(a: i32, b: i32, sum: u8) -> i32 {
    b + if sum == 0 { a } else { -a }
}

impl Arithmetic for FixedPoint {
    type Llr = i32;

    #[inline(always)]
    fn f(self, a: i32, b: i32) -> i32 {
        self.weighed(self.fit(full_f(a, b)))
    }

    #[inline(always)]
    fn g(self, a: i32, b: i32, sum: u8) -> i32 {
        self.fit(self.scaled(full_g(a, b, sum)))
    }

    #[inline(always)]
    fn f_overflows(self, a: i32, b: i32) -> bool {
        self.f(a, b) != full_f(a, b)
    }

    #[inline(always)]
    fn g_overflows(self, a: i32, b: i32, sum: u8) -> bool {
        self.g(a, b, sum) != self.scaled(full_g(a, b, sum))
    }

    #[inline(always)]
    fn weighed(self, llr: i32) -> i32 {
        let (least, _) = self.range(self.result_bits);
        llr + i32::from((self.overflow == Overflow::SaturateMagnitudes) & (llr == least))
    }

    #[inline(always)]
    fn sum_limit(self) -> Option<i64> {
        self.node_sum_bits.map(|bits| (1 << (bits - 1)) - 1)
    }

    #[inline(always)]
    fn at_stage(self, stage: u8) -> Self {
        Self {
            result_bits: self.stage_bits.at(stage),
            ..self
        }
    }
}

/// Fixed-point min-sum that only clips, in any integer that holds its range. For a format that has a
/// [`plain_range`](FixedPoint::plain_range), it gives the results of [`FixedPoint`] in fewer operations.
#[derive(Clone, Copy, Debug)]
pub struct Clipping<T> {
    least: T,
    most: T,
}

macro_rules! clipping {
    ($int:ty, $add:ident, $subtract:ident) => {
        impl Clipping<$int> {
            /// The arithmetic of `fixed`, if that format only clips and this integer type is wide
            /// enough for it.
            pub fn of(fixed: FixedPoint) -> Option<Self> {
                let (least, most) = fixed.plain_range()?;
                Some(Self {
                    least: least.try_into().ok()?,
                    most: most.try_into().ok()?,
                })
            }
        }

        impl Arithmetic for Clipping<$int> {
            type Llr = $int;

            #[inline(always)]
            fn f(self, a: $int, b: $int) -> $int {
                let magnitude = a.unsigned_abs().min(b.unsigned_abs());
                let negative = (magnitude as $int).wrapping_neg();
                let positive = magnitude.min(self.most as _) as $int;
                if (a ^ b) < 0 { negative } else { positive }
            }

            #[inline(always)]
            fn g(self, a: $int, b: $int, sum: u8) -> $int {
                let plus = b.$add(a);
                let minus = b.$subtract(a);
                let total = if sum == 0 { plus } else { minus };
                total.max(self.least).min(self.most)
            }

            #[inline(always)]
            fn f_overflows(self, a: $int, b: $int) -> bool {
                // f overflows only if both operands are the most negative LLR.
                (a < -self.most) & (b < -self.most)
            }

            #[inline(always)]
            fn g_overflows(self, a: $int, b: $int, sum: u8) -> bool {
                let total = full_g(a.into(), b.into(), sum);
                (total < self.least.into()) | (total > self.most.into())
            }
        }
    };
}
clipping!(i8, saturating_add, saturating_sub);
clipping!(i16, saturating_add, saturating_sub);
// An LLR has at most 30 bits, so here no sum can wrap.
clipping!(i32, wrapping_add, wrapping_sub);

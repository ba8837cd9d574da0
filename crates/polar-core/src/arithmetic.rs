//! The one definition of f, g, the hard decision and quantisation.

use std::ops::{Add, Neg};

use serde::{Deserialize, Serialize};

use crate::{BlockLength, Invalid};

/// Floating-point channel LLRs are clipped to this magnitude, so no sum of them overflows.
pub const FLOAT_LIMIT: f64 = 1e290;

/// How LLRs are represented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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
        /// The width of every other LLR.
        internal_bits: u8,
        /// How many of those bits lie below the point.
        #[serde(default)]
        fraction_bits: u8,
        /// What happens to a result that does not fit.
        #[serde(default)]
        overflow: Overflow,
        /// Whether g is divided by two.
        #[serde(default)]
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

/// The bit that an LLR of exactly 0 decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tie {
    /// The sign bit, as in nearly all hardware.
    #[default]
    Zero,
    /// The rule of Hashemi et al.
    One,
}

impl Tie {
    /// The hard decision, 0 or 1.
    #[inline(always)]
    pub fn decide<T: PartialOrd + Default>(self, llr: T) -> u8 {
        let zero = T::default();
        let ties_to_one = (self == Self::One) & (llr == zero);
        u8::from((llr < zero) | ties_to_one)
    }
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
            fraction_bits,
            overflow,
            halve_g,
        }
    }

    /// The checked arithmetic of a fixed-point format, or `None` for a floating-point one.
    pub fn fixed_point(self) -> Result<Option<FixedPoint>, Invalid> {
        let Self::Fixed {
            channel_bits,
            internal_bits,
            fraction_bits,
            overflow,
            halve_g,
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
        Ok(Some(FixedPoint {
            channel_bits,
            internal_bits,
            fraction_bits,
            overflow,
            halve_g,
        }))
    }
}

/// A number that can hold an LLR.
pub trait Llr: Copy + Default + PartialOrd + Send + Sync + 'static {
    /// Holds the exact sum of up to [`Llr::MAX_TERMS`] LLRs, as a node unit's accumulator does.
    type Sum: Copy + Default + PartialOrd + Add<Output = Self::Sum> + Neg<Output = Self::Sum>;
    /// Holds the magnitude of any LLR, the most negative included.
    type Magnitude: Copy + Default + PartialOrd;
    /// The largest node that `Sum` can serve.
    const MAX_TERMS: u64;

    /// The same value as a `Sum`.
    fn widen(self) -> Self::Sum;
    /// The absolute value.
    fn magnitude(self) -> Self::Magnitude;
    /// The same value as a float.
    fn to_f64(self) -> f64;
    /// A value that is known to fit.
    fn from_f64(value: f64) -> Self;
}

macro_rules! llr {
    ($llr:ty, $sum:ty, $magnitude:ty, $abs:ident, $terms:expr) => {
        impl Llr for $llr {
            type Sum = $sum;
            type Magnitude = $magnitude;
            const MAX_TERMS: u64 = $terms;

            #[inline(always)]
            fn widen(self) -> $sum {
                self.into()
            }
            #[inline(always)]
            fn magnitude(self) -> $magnitude {
                self.$abs()
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $llr
            }
        }
    };
}
llr!(i8, i32, u8, unsigned_abs, 1 << 23);
llr!(i16, i32, u16, unsigned_abs, 1 << 15);
llr!(i32, i64, u32, unsigned_abs, 1 << 31);
llr!(f64, f64, f64, abs, 1 << 31);

/// What a processing element computes.
pub trait Arithmetic: Copy + Send + Sync + 'static {
    /// The type of an LLR.
    type Llr: Llr;
    /// The LLR of the sum of two bits.
    fn f(self, a: Self::Llr, b: Self::Llr) -> Self::Llr;
    /// b + a if the partial sum is 0, and b − a if it is 1.
    fn g(self, a: Self::Llr, b: Self::Llr, sum: u8) -> Self::Llr;
}

/// Floating-point min-sum.
#[derive(Clone, Copy, Debug)]
pub struct MinSum;

impl Arithmetic for MinSum {
    type Llr = f64;

    #[inline(always)]
    fn f(self, a: f64, b: f64) -> f64 {
        let least = if a.abs() < b.abs() { a.abs() } else { b.abs() };
        if (a < 0.0) == (b < 0.0) {
            least
        } else {
            -least
        }
    }

    #[inline(always)]
    fn g(self, a: f64, b: f64, sum: u8) -> f64 {
        b + if sum == 0 { a } else { -a }
    }
}

/// The tanh rule.
#[derive(Clone, Copy, Debug)]
pub struct Exact;

impl Arithmetic for Exact {
    type Llr = f64;

    fn f(self, a: f64, b: f64) -> f64 {
        let least = a.abs().min(b.abs());
        let most = a.abs().max(b.abs());
        // tanh rounds to 1 for large inputs, and the logarithms cancel for small ones.
        let magnitude = if least < 1.0 {
            2.0 * libm::atanh(libm::tanh(least / 2.0) * libm::tanh(most / 2.0))
        } else {
            least + libm::log1p(libm::exp(-least - most)) - libm::log1p(libm::exp(least - most))
        };
        if (a < 0.0) == (b < 0.0) {
            magnitude
        } else {
            -magnitude
        }
    }

    #[inline(always)]
    fn g(self, a: f64, b: f64, sum: u8) -> f64 {
        MinSum.g(a, b, sum)
    }
}

/// Fixed-point min-sum, from [`LlrFormat::fixed_point`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FixedPoint {
    channel_bits: u8,
    internal_bits: u8,
    fraction_bits: u8,
    overflow: Overflow,
    halve_g: HalveG,
}

impl FixedPoint {
    #[inline(always)]
    fn range(self, bits: u8) -> (i32, i32) {
        let most = (1 << (bits - 1)) - 1;
        let is_symmetric = self.overflow == Overflow::Saturate;
        let least = if is_symmetric { -most } else { -most - 1 };
        (least, most)
    }

    /// The widths of a channel LLR and of an internal one.
    pub fn bits(self) -> (u8, u8) {
        (self.channel_bits, self.internal_bits)
    }

    /// The width of a channel LLR.
    pub fn channel_bits(self) -> u8 {
        self.channel_bits
    }

    /// The width of the widest internal LLR.
    pub fn internal_bits(self) -> u8 {
        self.internal_bits
    }

    /// The least and greatest channel LLR. The quantiser saturates even where the PEs wrap.
    #[inline(always)]
    pub fn channel_range(self) -> (i32, i32) {
        self.range(self.channel_bits)
    }

    /// The least and greatest internal LLR, if f and g do nothing but clip to them.
    pub fn plain_range(self) -> Option<(i32, i32)> {
        (self.overflow != Overflow::Wrap && self.halve_g == HalveG::Off)
            .then(|| self.range(self.internal_bits))
    }

    /// Whether a sum of channel LLRs can wrap, in a code of this length.
    pub fn can_wrap(self, length: BlockLength) -> bool {
        let is_wide_enough = self.internal_bits >= self.channel_bits + length.log2();
        self.overflow == Overflow::Wrap && self.halve_g == HalveG::Off && !is_wide_enough
    }

    /// Steps per unit of LLR. A real LLR is multiplied by this and rounded, halves away from zero.
    pub fn scale(self) -> f64 {
        f64::from(1 << self.fraction_bits)
    }

    #[inline(always)]
    fn fit(self, value: i32) -> i32 {
        let (least, most) = self.range(self.internal_bits);
        let spare = 32 - self.internal_bits;
        if self.overflow == Overflow::Wrap {
            (value << spare) >> spare
        } else {
            value.max(least).min(most)
        }
    }
}

impl Arithmetic for FixedPoint {
    type Llr = i32;

    #[inline(always)]
    fn f(self, a: i32, b: i32) -> i32 {
        let least = a.abs().min(b.abs());
        self.fit(if (a ^ b) < 0 { -least } else { least })
    }

    #[inline(always)]
    fn g(self, a: i32, b: i32, sum: u8) -> i32 {
        let total = b + if sum == 0 { a } else { -a };
        // Without branches, so that a row of PEs vectorises.
        let rounds_toward_zero = (self.halve_g == HalveG::TowardZero) & (total < 0);
        let rounds_away = (self.halve_g == HalveG::AwayFromZero) & (total > 0);
        let rounded = total + i32::from(rounds_toward_zero | rounds_away);
        let shift = u8::from(self.halve_g != HalveG::Off);
        self.fit(rounded >> shift)
    }
}

/// Fixed-point min-sum that only clips, in any integer that holds its range. It gives the results
/// of [`FixedPoint`] where that has a [`plain_range`](FixedPoint::plain_range), in fewer steps.
#[derive(Clone, Copy, Debug)]
pub struct Clipping<T> {
    least: T,
    most: T,
}

macro_rules! clipping {
    ($int:ty, $add:ident, $subtract:ident) => {
        impl Clipping<$int> {
            /// The arithmetic of `fixed`, if that only clips and this integer is wide enough.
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
        }
    };
}
clipping!(i8, saturating_add, saturating_sub);
clipping!(i16, saturating_add, saturating_sub);
// An LLR has at most 30 bits, so here no sum can wrap.
clipping!(i32, wrapping_add, wrapping_sub);

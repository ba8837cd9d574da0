//! The numbers that hold LLRs, and the hard decision.

use std::ops::{Add, Neg};

use serde::{Deserialize, Serialize};

/// The bit that an LLR of exactly 0 decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tie {
    /// An LLR of 0 decides 0. The decision is then just the sign bit, as in nearly all hardware.
    #[default]
    Zero,
    /// An LLR of 0 decides 1, which is the rule of Hashemi et al.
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

/// A number that can hold an LLR.
pub trait Llr: Copy + Default + PartialOrd + Send + Sync + 'static {
    /// Holds the exact sum of up to [`Llr::MAX_TERMS`] LLRs, as a node unit's accumulator does.
    type Sum: Copy + Default + PartialOrd + Add<Output = Self::Sum> + Neg<Output = Self::Sum>;
    /// Holds the magnitude of any LLR, the most negative included.
    type Magnitude: Copy + Default + PartialOrd;
    /// The most LLRs that a `Sum` can add up exactly, and so the size of the largest node that it can serve.
    const MAX_TERMS: u64;

    /// The same value as a `Sum`.
    fn widen(self) -> Self::Sum;
    /// The absolute value.
    fn magnitude(self) -> Self::Magnitude;
    /// The same value as a float.
    fn to_f64(self) -> f64;
    /// Converts a float whose value is known to fit in this type.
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

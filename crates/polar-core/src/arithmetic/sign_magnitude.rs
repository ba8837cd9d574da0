//! f and g on a sign and a magnitude. They have the values of two's complement, but a 0 has a sign.

use std::ops::Neg;

use super::fixed::{FixedPoint, full_g};
use super::format::{EqualG, SignMagnitude};
use super::llr::Llr;
use super::pe::Arithmetic;

/// A whole number that can be −0, which is less than 0.
// It is kept in ones' complement, where the order of integers is that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signed(i32);

impl Signed {
    #[inline(always)]
    fn new(is_negative: bool, magnitude: i32) -> Self {
        Self(if is_negative { !magnitude } else { magnitude })
    }

    #[inline(always)]
    fn of(value: i32) -> Self {
        Self::new(value < 0, value.abs())
    }

    #[inline(always)]
    fn is_negative(self) -> bool {
        self.0 < 0
    }

    #[inline(always)]
    fn value(self) -> i32 {
        self.0 + i32::from(self.is_negative())
    }
}

impl Llr for Signed {
    type Sum = i64;
    type Magnitude = i32;
    const MAX_TERMS: u64 = i32::MAX_TERMS;

    #[inline(always)]
    fn widen(self) -> i64 {
        self.value().into()
    }

    #[inline(always)]
    fn magnitude(self) -> i32 {
        self.value().abs()
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        let magnitude = f64::from(self.magnitude());
        if self.is_negative() {
            -magnitude
        } else {
            magnitude
        }
    }

    /// A channel LLR of 0 is +0.
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        Self::of(value as i32)
    }
}

impl Neg for Signed {
    type Output = Self;

    /// Negates a channel LLR. An LLR of 0 stays +0.
    #[inline(always)]
    fn neg(self) -> Self {
        Self::of(-self.value())
    }
}

impl From<i8> for Signed {
    #[inline(always)]
    fn from(value: i8) -> Self {
        Self::of(value.into())
    }
}

impl From<Signed> for f64 {
    #[inline(always)]
    fn from(llr: Signed) -> f64 {
        llr.value().into()
    }
}

/// Fixed-point min-sum in which every PE, or only some part of the decoder, works on signs and magnitudes.
#[derive(Clone, Copy, Debug)]
pub struct SignMagnitudePe {
    fixed: FixedPoint,
    equal_g: EqualG,
    /// Whether this part of the decoder works on signs and magnitudes. If not, it works in two's complement.
    keeps_signs: bool,
}

impl SignMagnitudePe {
    /// The arithmetic of `fixed`, if any part of it has signs and magnitudes.
    pub fn of(fixed: FixedPoint) -> Option<Self> {
        match fixed.sign_magnitude {
            SignMagnitude::Off => None,
            SignMagnitude::Pes(equal_g)
            | SignMagnitude::Leaves(equal_g)
            | SignMagnitude::Below(_, equal_g) => Some(Self {
                fixed,
                equal_g,
                keeps_signs: fixed.stores_signs(),
            }),
        }
    }
}

impl Arithmetic for SignMagnitudePe {
    type Llr = Signed;

    #[inline(always)]
    fn f(self, a: Signed, b: Signed) -> Signed {
        if !self.keeps_signs {
            return Signed::of(self.fixed.f(a.value(), b.value()));
        }
        let least = a.magnitude().min(b.magnitude());
        Signed::new(
            a.is_negative() != b.is_negative(),
            self.fixed.fit_magnitude(least),
        )
    }

    #[inline(always)]
    fn g(self, a: Signed, b: Signed, sum: u8) -> Signed {
        if !self.keeps_signs {
            return Signed::of(self.fixed.g(a.value(), b.value(), sum));
        }
        let first = Signed::new(a.is_negative() != (sum == 1), a.magnitude());
        let total = first.value() + b.value();
        let is_negative = match (total, self.equal_g) {
            (0, EqualG::First) => first.is_negative(),
            (0, EqualG::Second) => b.is_negative(),
            (0, EqualG::Positive) => false,
            _ => total < 0,
        };
        let magnitude = self.fixed.scaled(total).abs();
        Signed::new(is_negative, self.fixed.fit_magnitude(magnitude))
    }

    #[inline(always)]
    fn f_overflows(self, a: Signed, b: Signed) -> bool {
        if !self.keeps_signs {
            return self.fixed.f_overflows(a.value(), b.value());
        }
        self.f(a, b).magnitude() != a.magnitude().min(b.magnitude())
    }

    #[inline(always)]
    fn g_overflows(self, a: Signed, b: Signed, sum: u8) -> bool {
        self.g(a, b, sum).value() != self.fixed.scaled(full_g(a.value(), b.value(), sum))
    }

    #[inline(always)]
    fn weighed(self, llr: Signed) -> Signed {
        Signed::new(llr.is_negative(), self.fixed.weighed(llr.value()).abs())
    }

    #[inline(always)]
    fn sum_limit(self) -> Option<i64> {
        self.fixed.sum_limit()
    }

    #[inline(always)]
    fn at_stage(self, stage: u8) -> Self {
        let keeps_signs = match self.fixed.sign_magnitude {
            SignMagnitude::Below(lowest_without, _) => stage < lowest_without,
            SignMagnitude::Off | SignMagnitude::Pes(_) | SignMagnitude::Leaves(_) => {
                self.keeps_signs
            }
        };
        Self {
            fixed: self.fixed.at_stage(stage),
            keeps_signs,
            ..self
        }
    }

    #[inline(always)]
    fn in_leaf(self) -> Self {
        let is_for_leaves = matches!(self.fixed.sign_magnitude, SignMagnitude::Leaves(_));
        Self {
            keeps_signs: self.keeps_signs || is_for_leaves,
            ..self
        }
    }
}

//! f and g in floating point.

use super::pe::Arithmetic;

/// Floating-point channel LLRs are clipped to this magnitude, so no sum of them overflows.
pub const FLOAT_LIMIT: f64 = 1e290;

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

/// The exact f of the tanh rule, in floating point.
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

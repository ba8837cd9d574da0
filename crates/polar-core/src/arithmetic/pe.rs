//! What every arithmetic offers.

use super::llr::Llr;

/// What a processing element computes.
pub trait Arithmetic: Copy + Send + Sync + 'static {
    /// The type of an LLR.
    type Llr: Llr;
    /// The LLR of the sum of two bits.
    fn f(self, a: Self::Llr, b: Self::Llr) -> Self::Llr;
    /// b + a if the partial sum is 0, and b − a if it is 1.
    fn g(self, a: Self::Llr, b: Self::Llr, sum: u8) -> Self::Llr;

    /// Whether f is saturated or wrapped.
    #[inline(always)]
    fn f_overflows(self, _a: Self::Llr, _b: Self::Llr) -> bool {
        false
    }

    /// Whether g is saturated or wrapped.
    #[inline(always)]
    fn g_overflows(self, _a: Self::Llr, _b: Self::Llr, _sum: u8) -> bool {
        false
    }

    /// An LLR with the magnitude that a list's metrics take for it.
    #[inline(always)]
    fn weighed(self, llr: Self::Llr) -> Self::Llr {
        llr
    }

    /// The greatest magnitude of a sum in a node unit, if those sums saturate.
    #[inline(always)]
    fn sum_limit(self) -> Option<<Self::Llr as Llr>::Sum> {
        None
    }

    /// The arithmetic that makes the LLRs of `stage`, where stages differ.
    #[inline(always)]
    fn at_stage(self, _stage: u8) -> Self {
        self
    }

    /// The arithmetic inside a leaf of several bits, where that differs from the PEs'.
    #[inline(always)]
    fn in_leaf(self) -> Self {
        self
    }
}

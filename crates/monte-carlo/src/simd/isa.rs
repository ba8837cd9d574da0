//! The choice of instruction set, at run time.

#[cfg(target_arch = "x86_64")]
use fearless_simd::{Level, Simd};

use super::alias::Shuffle;
use super::permute::Scalar;

/// A set of SIMD instructions that the decoders can run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Isa {
    /// What every CPU of the target has: SSE2 on x86-64, and NEON on AArch64.
    Portable,
    /// The AVX2 instructions of x86-64.
    Avx2,
    /// AVX-512, as on Ice Lake and later.
    Avx512,
}

/// Code to compile once for each instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait Work {
    type Output;
    fn run(self, shuffle: impl Shuffle) -> Self::Output;
}

impl Isa {
    /// The instruction sets that this CPU has, with the fastest last.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut, reason = "only x86-64 has more")]
        let mut available = vec![Self::Portable];
        #[cfg(target_arch = "x86_64")]
        {
            available.extend(Level::new().as_avx2().map(|_| Self::Avx2));
            available.extend(Level::new().as_avx512().map(|_| Self::Avx512));
        }
        available
    }

    pub(crate) fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    pub(crate) fn run<W: Work>(self, work: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx2
            && let Some(simd) = Level::new().as_avx2()
        {
            return simd.vectorize(
                #[inline(always)]
                || work.run(simd),
            );
        }
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx512
            && let Some(simd) = Level::new().as_avx512()
        {
            return simd.vectorize(
                #[inline(always)]
                || work.run(simd),
            );
        }
        work.run(Scalar)
    }
}

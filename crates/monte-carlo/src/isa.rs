//! The choice of instruction set, at run time.

#[cfg(target_arch = "x86_64")]
use fearless_simd::{Level, Simd};

use crate::alias::{Scalar, Shuffle};

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Isa {
    /// What every CPU of the target has: SSE2 on x86-64, and NEON on AArch64.
    Portable,
    /// AVX2.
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
    /// Those that this CPU has, the fastest last.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            Level::new().as_avx2().map(|_| Self::Avx2),
            Level::new().as_avx512().map(|_| Self::Avx512),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide = [None];
        [Self::Portable]
            .into_iter()
            .chain(wide.into_iter().flatten())
            .collect()
    }

    pub(crate) fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    pub(crate) fn run<W: Work>(self, work: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        match (self, Level::new().as_avx2(), Level::new().as_avx512()) {
            (Self::Avx2, Some(simd), _) => {
                return simd.vectorize(
                    #[inline(always)]
                    || work.run(simd),
                );
            }
            (Self::Avx512, _, Some(simd)) => {
                return simd.vectorize(
                    #[inline(always)]
                    || work.run(simd),
                );
            }
            _ => {}
        }
        work.run(Scalar)
    }
}

//! Moves values between the lanes of a row.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u8x64};

use crate::lanes::{Row, lanes};

/// How far a value may move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Nowhere,
    /// Within its own 16 lanes, which one instruction does on any CPU.
    Near,
    Far,
}

/// The instructions that a compiler does not find by itself.
pub(crate) trait Permute: Copy {
    /// Lane i gets lane `from[i]`.
    fn bytes(self, row: &Row<u8>, from: &Row<u8>, reach: Reach) -> Row<u8>;
    /// Bit i is whether lane i is 1.
    fn bitmask(self, row: &Row<u8>) -> u64;
}

/// Lane i gets lane `from[i]`, for values of any width.
#[inline(always)]
pub(crate) fn gather<T: Copy + Default>(row: &Row<T>, from: &Row<u8>, reach: Reach) -> Row<T> {
    if reach == Reach::Nowhere {
        return *row;
    }
    lanes(
        #[inline(always)]
        |lane| row[usize::from(from[lane]) % row.len()],
    )
}

/// No special instructions.
#[derive(Clone, Copy)]
pub(crate) struct Scalar;

impl Permute for Scalar {
    #[inline(never)]
    fn bytes(self, row: &Row<u8>, from: &Row<u8>, reach: Reach) -> Row<u8> {
        gather(row, from, reach)
    }

    fn bitmask(self, row: &Row<u8>) -> u64 {
        row.iter().rfold(0, |mask, &bit| mask << 1 | u64::from(bit))
    }
}

impl<S: Simd> Permute for S {
    #[inline(always)]
    fn bytes(self, row: &Row<u8>, from: &Row<u8>, reach: Reach) -> Row<u8> {
        let values = u8x64::simd_from(self, *row);
        let from = u8x64::simd_from(self, *from);
        match reach {
            Reach::Nowhere => *row,
            Reach::Near => values
                .swizzle_dyn_within_blocks(from & u8x64::splat(self, 15))
                .into(),
            Reach::Far => values.swizzle_dyn(from).into(),
        }
    }

    #[inline(always)]
    fn bitmask(self, row: &Row<u8>) -> u64 {
        u8x64::simd_from(self, *row).simd_eq(1).to_bitmask()
    }
}

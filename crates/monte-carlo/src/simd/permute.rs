//! Moves values between the lanes of a row.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, i32x8, u8x32, u8x64};

use super::lanes::{Row, lanes};

/// How far a permutation may move a value from its lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Nowhere,
    /// A value stays within its own 16 lanes, so that one instruction can move it on any CPU.
    Near,
    Far,
}

/// Eight keys of a sort, which are one vector on AVX2.
pub(crate) type Eight = [i32; 8];

/// The SIMD operations that a compiler does not find by itself.
pub(crate) trait Permute: Copy {
    /// Permutes a row: lane i of the result is lane `from[i]` of `row`.
    fn bytes(self, row: &Row<u8>, from: &Row<u8>, reach: Reach) -> Row<u8>;
    /// Packs a row of bits: bit i of the result is whether lane i is 1.
    fn bitmask(self, row: &Row<u8>) -> u64;
    /// The lesser and the greater of each lane i of `a` and lane i ^ `PARTNER` of `b`.
    fn compare<const PARTNER: usize>(self, a: Eight, b: Eight) -> [Eight; 2];
    /// Compares each lane i with lane i ^ `PARTNER`. The lower of the two lanes takes the lesser key.
    fn exchange<const PARTNER: usize>(self, keys: Eight) -> Eight;
    /// Runs `work`, which must be `#[inline(always)]`, as a function of its own with these instructions.
    /// That keeps each function small enough to compile quickly, and shows it in a profile.
    fn apart<R>(self, work: impl FnOnce() -> R) -> R;
}

/// Permutes a row of values of any width: lane i of the result is lane `from[i]` of `row`.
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

/// The portable implementation, which uses no special instructions.
#[derive(Clone, Copy)]
pub(crate) struct Scalar;

impl Permute for Scalar {
    #[inline(always)]
    fn compare<const PARTNER: usize>(self, a: Eight, b: Eight) -> [Eight; 2] {
        [
            lanes(|lane| a[lane].min(b[lane ^ PARTNER])),
            lanes(|lane| a[lane].max(b[lane ^ PARTNER])),
        ]
    }

    #[inline(always)]
    fn exchange<const PARTNER: usize>(self, keys: Eight) -> Eight {
        let both = self.compare::<PARTNER>(keys, keys);
        lanes(|lane| both[usize::from(lane > lane ^ PARTNER)][lane])
    }

    #[inline(never)]
    fn apart<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(never)]
    fn bytes(self, row: &Row<u8>, from: &Row<u8>, reach: Reach) -> Row<u8> {
        gather(row, from, reach)
    }

    fn bitmask(self, row: &Row<u8>) -> u64 {
        row.iter().rfold(0, |mask, &bit| mask << 1 | u64::from(bit))
    }
}

/// Where each byte of an [`Eight`] comes from, if each lane i takes lane i ^ `partner`.
const fn partner_bytes(partner: usize) -> [u8; 32] {
    let mut bytes = [0; 32];
    let mut byte = 0;
    while byte < bytes.len() {
        bytes[byte] = (byte ^ (4 * partner)) as u8;
        byte += 1;
    }
    bytes
}

impl<S: Simd> Permute for S {
    #[inline(always)]
    fn compare<const PARTNER: usize>(self, a: Eight, b: Eight) -> [Eight; 2] {
        let a = i32x8::simd_from(self, a);
        let partners = u8x32::simd_from(self, const { partner_bytes(PARTNER) });
        let b = i32x8::simd_from(self, b).swizzle_dyn(partners);
        [a.min(b).into(), a.max(b).into()]
    }

    #[inline(always)]
    fn exchange<const PARTNER: usize>(self, keys: Eight) -> Eight {
        let [lesser, greater] = self.compare::<PARTNER>(keys, keys);
        let lane = i32x8::simd_from(self, [0, 1, 2, 3, 4, 5, 6, 7]);
        let is_lower = lane.simd_lt(lane ^ i32x8::splat(self, PARTNER as i32));
        is_lower
            .select(
                i32x8::simd_from(self, lesser),
                i32x8::simd_from(self, greater),
            )
            .into()
    }

    #[inline(never)]
    fn apart<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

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

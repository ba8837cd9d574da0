//! The types that a list's lanes are made of.

use std::ops::{Add, Neg};

use polar_core::Signed;

use crate::frames::Lane;
use crate::simd::{Permute, Reach, Row, gather, lanes};

/// A row in which each lane holds its own number. As a permutation, it moves nothing.
pub(super) const SAME_LANES: Row<u8> = {
    let mut row = [0; 64];
    let mut lane = 0;
    while lane < row.len() {
        row[lane] = lane as u8;
        lane += 1;
    }
    row
};

/// A type that holds what is added to a metric, which is a sum of the magnitudes of LLRs.
pub(super) trait Cost:
    Copy + Default + PartialOrd + Add<Output = Self> + Neg<Output = Self> + Into<f64> + From<i16>
{
    /// The value as an integer, given that it is whole. A value that is too large gives some large number.
    fn whole(self) -> i32;

    /// The value if it is positive, and else 0.
    #[inline(always)]
    fn positive_part(self) -> Self {
        if self > Self::default() {
            self
        } else {
            Self::default()
        }
    }

    #[inline(always)]
    fn absolute(self) -> Self {
        if self < Self::default() { -self } else { self }
    }
}

impl Cost for i32 {
    #[inline(always)]
    fn whole(self) -> i32 {
        self
    }
}

impl Cost for f64 {
    #[inline(always)]
    fn whole(self) -> i32 {
        self.min(f64::from(1 << 30)) as i32
    }
}

/// A type of LLR that the lanes of a list can hold.
pub(super) trait PathLane: Lane {
    type Cost: Cost + From<Self>;
    /// Whether every value is a whole number.
    const IS_WHOLE: bool;

    /// The rows as rows of `i8`, if that is their type.
    #[inline(always)]
    fn as_bytes(_: &[Row<Self>]) -> Option<&[Row<i8>]> {
        None
    }

    /// Permutes a row: lane i of the result is lane `from[i]` of `row`.
    #[inline(always)]
    fn moved(_: impl Permute, row: &Row<Self>, from: &Row<u8>, reach: Reach) -> Row<Self> {
        gather(row, from, reach)
    }
}

impl PathLane for i8 {
    type Cost = i32;
    const IS_WHOLE: bool = true;

    #[inline(always)]
    fn as_bytes(rows: &[Row<i8>]) -> Option<&[Row<i8>]> {
        Some(rows)
    }

    #[inline(always)]
    fn moved(simd: impl Permute, row: &Row<i8>, from: &Row<u8>, reach: Reach) -> Row<i8> {
        let bytes = simd.bytes(
            &lanes(
                #[inline(always)]
                |lane| row[lane] as u8,
            ),
            from,
            reach,
        );
        lanes(
            #[inline(always)]
            |lane| bytes[lane] as i8,
        )
    }
}

impl PathLane for i32 {
    type Cost = f64;
    const IS_WHOLE: bool = true;
}

impl PathLane for Signed {
    type Cost = f64;
    const IS_WHOLE: bool = true;
}

impl PathLane for f64 {
    type Cost = f64;
    const IS_WHOLE: bool = false;
}

/// What it costs each lane if every bit of a node's codeword is `BIT`.
#[inline(always)]
pub(super) fn cost_of_all<T: PathLane, const BIT: u8>(llrs: &[Row<T>]) -> Row<T::Cost> {
    let mut sums = [T::Cost::default(); 64];
    // Up to 255 bytes add up within 16 bits, which is twice as fast.
    for some in T::as_bytes(llrs).unwrap_or_default().chunks(255) {
        let mut part = [0i16; 64];
        for row in some {
            let along = |llr: i8| if BIT == 0 { llr.min(0) } else { llr.max(0) };
            part = lanes(
                #[inline(always)]
                |lane| part[lane] + i16::from(along(row[lane])),
            );
        }
        sums = lanes(
            #[inline(always)]
            |lane| sums[lane] + T::Cost::from(part[lane].abs()),
        );
    }
    for row in llrs.iter().filter(|_| T::as_bytes(llrs).is_none()) {
        for (sum, &llr) in sums.iter_mut().zip(row) {
            let llr = T::Cost::from(llr);
            *sum = *sum + if BIT == 0 { -llr } else { llr }.positive_part();
        }
    }
    sums
}

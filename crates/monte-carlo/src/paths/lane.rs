//! The types that a list's lanes are made of.

use std::ops::{Add, Neg};

use crate::lanes::{Row, lanes};
use crate::noise::Lane;
use crate::permute::{Permute, Reach, gather};

/// Each lane's own number.
pub(super) const SAME_LANES: Row<u8> = {
    let mut row = [0; 64];
    let mut lane = 0;
    while lane < row.len() {
        row[lane] = lane as u8;
        lane += 1;
    }
    row
};

/// A sum of magnitudes.
pub(super) trait Cost:
    Copy + Default + PartialOrd + Add<Output = Self> + Neg<Output = Self> + Into<f64>
{
    /// The same value, if it is whole. One that is too large gives any large number.
    fn whole(self) -> i32;

    /// The value, or 0 if that is more.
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

pub(super) trait PathLane: Lane {
    type Cost: Cost + From<Self>;
    /// Whether every value is a whole number.
    const IS_WHOLE: bool;

    /// Lane i gets lane `from[i]`.
    #[inline(always)]
    fn moved(_: impl Permute, row: &Row<Self>, from: &Row<u8>, reach: Reach) -> Row<Self> {
        gather(row, from, reach)
    }
}

impl PathLane for i8 {
    type Cost = i32;
    const IS_WHOLE: bool = true;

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

impl PathLane for f64 {
    type Cost = f64;
    const IS_WHOLE: bool = false;
}

/// Adds to each lane what `bit` costs against its LLR.
#[inline(always)]
pub(super) fn add_penalties<T: PathLane>(sums: &mut Row<T::Cost>, llrs: &Row<T>, bit: u8) {
    for (sum, &llr) in sums.iter_mut().zip(llrs) {
        let llr = T::Cost::from(llr);
        *sum = *sum + if bit == 0 { -llr } else { llr }.positive_part();
    }
}

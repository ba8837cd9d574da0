//! LLRs as a program holds them.

use std::ops::Range;

/// Frames of LLRs, one after the other, in the type that the caller has them in.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Numbers<'a> {
    /// 8-bit integers.
    I8(&'a [i8]),
    /// 16-bit integers.
    I16(&'a [i16]),
    /// 32-bit integers.
    I32(&'a [i32]),
    /// 64-bit integers.
    I64(&'a [i64]),
    /// Floats in single precision.
    F32(&'a [f32]),
    /// Floats in double precision.
    F64(&'a [f64]),
}

impl Numbers<'_> {
    /// How many numbers there are, over all frames.
    pub fn count(self) -> usize {
        match self {
            Self::I8(numbers) => numbers.len(),
            Self::I16(numbers) => numbers.len(),
            Self::I32(numbers) => numbers.len(),
            Self::I64(numbers) => numbers.len(),
            Self::F32(numbers) => numbers.len(),
            Self::F64(numbers) => numbers.len(),
        }
    }

    /// The numbers at the indices `range`, which must be within [`Self::count`].
    pub fn part(self, range: Range<usize>) -> Self {
        match self {
            Self::I8(numbers) => Self::I8(&numbers[range]),
            Self::I16(numbers) => Self::I16(&numbers[range]),
            Self::I32(numbers) => Self::I32(&numbers[range]),
            Self::I64(numbers) => Self::I64(&numbers[range]),
            Self::F32(numbers) => Self::F32(&numbers[range]),
            Self::F64(numbers) => Self::F64(&numbers[range]),
        }
    }

    /// Each number in turn, in double precision.
    pub fn reals(self) -> impl Iterator<Item = f64> {
        (0..self.count()).map(move |index| match self {
            Self::I8(numbers) => numbers[index].into(),
            Self::I16(numbers) => numbers[index].into(),
            Self::I32(numbers) => numbers[index].into(),
            Self::I64(numbers) => numbers[index] as f64,
            Self::F32(numbers) => numbers[index].into(),
            Self::F64(numbers) => numbers[index],
        })
    }

    /// Whether the type of the numbers can hold a fraction.
    pub fn are_floats(self) -> bool {
        matches!(self, Self::F32(_) | Self::F64(_))
    }
}

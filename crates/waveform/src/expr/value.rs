//! A number whose bits may be unknown.

/// The most bits that a number may have. A wider value can only be sliced, or read as a bus.
pub(super) const MAX_NUMBER_BITS: usize = 126;

/// A number in two's complement, as a mask of the bits that are 1 and a mask of the bits that are unknown.
/// The highest bit repeats for ever to the left. No bit is both 1 and unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value {
    pub(super) ones: i128,
    pub(super) unknown: i128,
}

fn mask(width: usize) -> i128 {
    (1 << width) - 1
}

impl Value {
    pub(super) const UNKNOWN: Self = Self {
        ones: 0,
        unknown: -1,
    };

    #[inline]
    pub(super) fn known(number: i128) -> Self {
        Self {
            ones: number,
            unknown: 0,
        }
    }

    /// A value of one bit, which is unknown for `None`.
    #[inline]
    pub(super) fn truth(holds: Option<bool>) -> Self {
        match holds {
            Some(holds) => Self::known(holds.into()),
            None => Self {
                ones: 0,
                unknown: 1,
            },
        }
    }

    #[inline]
    pub(super) fn number(self) -> Option<i128> {
        (self.unknown == 0).then_some(self.ones)
    }

    #[inline]
    pub(super) fn holds(self) -> Option<bool> {
        self.number().map(|number| number != 0)
    }

    /// Applies `change` both to the mask of ones and to the mask of unknown bits.
    pub(super) fn map(self, change: impl Fn(i128) -> i128) -> Self {
        Self {
            ones: change(self.ones),
            unknown: change(self.unknown),
        }
    }

    /// The lowest `width` bits, as an unsigned number.
    pub(super) fn low(self, width: usize) -> Self {
        self.map(|bits| bits & mask(width))
    }

    /// The lowest `width` bits, as a signed number.
    pub(super) fn signed(self, width: usize) -> Self {
        self.map(|bits| bits << (128 - width) >> (128 - width))
    }

    fn zeros(self) -> i128 {
        !self.ones & !self.unknown
    }

    pub(super) fn invert(self) -> Self {
        Self {
            ones: self.zeros(),
            ..self
        }
    }

    pub(super) fn and(self, other: Self) -> Self {
        let ones = self.ones & other.ones;
        Self {
            ones,
            unknown: !(ones | self.zeros() | other.zeros()),
        }
    }

    pub(super) fn or(self, other: Self) -> Self {
        self.invert().and(other.invert()).invert()
    }

    pub(super) fn xor(self, other: Self) -> Self {
        let unknown = self.unknown | other.unknown;
        Self {
            ones: (self.ones ^ other.ones) & !unknown,
            unknown,
        }
    }
}

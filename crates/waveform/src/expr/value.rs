//! A number whose bits may be unknown.

/// A value this wide, or narrower, is a number. A wider one can only be sliced, or read as a bus.
pub(super) const MAX_NUMBER_BITS: usize = 126;

/// In two's complement, with its highest bit going on for ever. No bit is both 1 and unknown.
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

    /// One bit.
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

    /// Does the same to the ones and to the unknown bits.
    pub(super) fn map(self, change: impl Fn(i128) -> i128) -> Self {
        Self {
            ones: change(self.ones),
            unknown: change(self.unknown),
        }
    }

    /// Its lowest bits, without a sign.
    pub(super) fn low(self, width: usize) -> Self {
        self.map(|bits| bits & mask(width))
    }

    /// Its lowest bits, with the highest of them as the sign.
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

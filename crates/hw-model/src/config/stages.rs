//! A set of stages of the tree.

/// A set of stages, each from 0 to 63.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stages {
    /// Bit s is set if stage s is in the set.
    bits: u64,
}

impl Stages {
    #[inline]
    pub(crate) fn contains(self, stage: u8) -> bool {
        (self.bits >> stage) & 1 == 1
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.bits == 0
    }

    /// How many stages in a row are in the set, counting upwards from `stage`.
    pub(crate) fn in_a_row_from(self, stage: u8) -> u32 {
        (self.bits >> stage).trailing_ones()
    }
}

impl FromIterator<u8> for Stages {
    fn from_iter<I: IntoIterator<Item = u8>>(stages: I) -> Self {
        let mut bits = 0;
        for stage in stages {
            bits |= 1 << stage;
        }
        Self { bits }
    }
}

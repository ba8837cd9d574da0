//! What a frozen-set file lists.

use serde::{Deserialize, Serialize};

/// What the numbers in a frozen-set file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SetContent {
    /// A mask of N bits, in which 1 marks a frozen bit.
    FrozenMask,
    /// A mask of N bits, in which 1 marks an information bit.
    InformationMask,
    /// The indices of the frozen bits.
    FrozenIndices,
    /// The indices of the information bits.
    InformationIndices,
    /// All indices, the most reliable first.
    MostReliableFirst,
    /// All indices, the least reliable first.
    LeastReliableFirst,
    /// AFF3CT's `.pc` format: N, a channel, a noise value, and then all indices, the most reliable first.
    Aff3ct,
}

impl SetContent {
    /// The content under which the same numbers would swap frozen and information bits, if there is one.
    pub(super) fn opposite(self) -> Option<Self> {
        match self {
            Self::FrozenMask => Some(Self::InformationMask),
            Self::InformationMask => Some(Self::FrozenMask),
            Self::FrozenIndices => Some(Self::InformationIndices),
            Self::InformationIndices => Some(Self::FrozenIndices),
            Self::MostReliableFirst => Some(Self::LeastReliableFirst),
            Self::LeastReliableFirst => Some(Self::MostReliableFirst),
            Self::Aff3ct => None,
        }
    }

    pub(super) fn is_mask(self) -> bool {
        matches!(self, Self::FrozenMask | Self::InformationMask)
    }

    pub(super) fn is_list(self) -> bool {
        matches!(self, Self::FrozenIndices | Self::InformationIndices)
    }
}

//! The names of the kinds of node.

use serde::{Deserialize, Serialize};

/// A family of masks that has a decoder of its own. Masks are u0 first, 1 = frozen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum NodeKind {
    /// Any pattern, decoded exactly as SC would decode it.
    Leaf,
    /// Every bit is frozen.
    Rate0,
    /// No bit is frozen.
    Rate1,
    /// A repetition node, `1…10`: only the last bit is not frozen.
    Rep,
    /// A single-parity-check node, `10…0`: only the first bit is frozen.
    Spc,
    /// A repetition node beside a parity-check node.
    RepSpc,
    /// The mask `1…100`: only the last two bits are not frozen.
    Type1,
    /// The mask `1…1000`: only the last three bits are not frozen.
    Type2,
    /// The mask `110…0`: only the first two bits are frozen.
    Type3,
    /// The mask `1110…0`: only the first three bits are frozen.
    Type4,
    /// The mask `1…101000`: the last eight bits are `11101000`, and all bits before them are frozen.
    Type5,
    /// A generalised repetition node: all is frozen but a last Rate-1 or parity-check node.
    GRep,
    /// A generalised parity-check node: the frozen bits are the first, and their number is a power of two.
    GPc,
    /// A sequence-repetition node: down its right edge, each left child is a Rate-0 or a repetition node.
    Sr,
    /// A user's own mask, which its [rule](crate::NodeRule::pattern) gives.
    Pattern,
}

impl NodeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Leaf,
        Self::Rate0,
        Self::Rate1,
        Self::Rep,
        Self::Spc,
        Self::RepSpc,
        Self::Type1,
        Self::Type2,
        Self::Type3,
        Self::Type4,
        Self::Type5,
        Self::GRep,
        Self::GPc,
        Self::Sr,
        Self::Pattern,
    ];
}

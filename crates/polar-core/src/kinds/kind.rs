//! The kinds of node that a decoder can take whole. All that makes a kind is here: its name, its
//! pattern of frozen bits, and its decoder.

use serde::{Deserialize, Serialize};

use super::decoder::{hamming, interleaved, parity_of_four, repeated, signs};
use crate::{Arithmetic, Llr, Tie};

/// A pattern of frozen bits that has a decoder of its own. Masks are u0 first, 1 = frozen.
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
}

/// The pattern of frozen bits that makes a node one of a kind.
#[derive(Clone, Copy)]
pub(crate) enum Pattern {
    Any,
    /// Every bit is frozen, or no bit is.
    Uniform,
    /// The left half is a node of one kind, and the right half a node of another.
    Halves {
        smallest_stage: u8,
        /// The kinds of the two halves at `smallest_stage`.
        smallest: [NodeKind; 2],
        /// The kinds of the two halves at every higher stage.
        larger: [NodeKind; 2],
    },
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
    ];

    /// The kind's name in reports and traces.
    pub fn name(self) -> &'static str {
        match self {
            Self::Leaf => "leaf",
            Self::Rate0 => "rate0",
            Self::Rate1 => "rate1",
            Self::Rep => "rep",
            Self::Spc => "spc",
            Self::RepSpc => "rep_spc",
            Self::Type1 => "type1",
            Self::Type2 => "type2",
            Self::Type3 => "type3",
            Self::Type4 => "type4",
            Self::Type5 => "type5",
        }
    }

    #[inline]
    pub(crate) fn pattern(self) -> Pattern {
        use NodeKind::*;
        let from_stage = |smallest_stage, smallest, larger| Pattern::Halves {
            smallest_stage,
            smallest,
            larger,
        };
        match self {
            Leaf => Pattern::Any,
            Rate0 | Rate1 => Pattern::Uniform,
            Rep => from_stage(1, [Rate0, Rate1], [Rate0, Rep]),
            Spc => from_stage(1, [Rate0, Rate1], [Spc, Rate1]),
            RepSpc => from_stage(2, [Rep, Spc], [Rep, Spc]),
            Type1 => from_stage(2, [Rate0, Rate1], [Rate0, Type1]),
            Type2 => from_stage(2, [Spc, Rate1], [Rate0, Type2]),
            Type3 => from_stage(2, [Rate0, Rate1], [Type3, Rate1]),
            Type4 => from_stage(2, [Rate0, Rep], [Type4, Rate1]),
            Type5 => from_stage(3, [Rep, Spc], [Rate0, Type5]),
        }
    }

    /// The kinds of the two halves of a node at `stage`, if a list decodes the node by halves. A list has
    /// decoders of its own for one bit, and for Rate-0, Rate-1, repetition and parity-check nodes.
    pub fn halves(self, stage: u8) -> Option<[Self; 2]> {
        if matches!(self, Self::Rep | Self::Spc) {
            return None;
        }
        match self.pattern() {
            Pattern::Any => (stage > 0).then_some([Self::Leaf; 2]),
            Pattern::Uniform => None,
            Pattern::Halves {
                smallest_stage,
                smallest,
                larger,
            } => Some(if stage == smallest_stage {
                smallest
            } else {
                larger
            }),
        }
    }

    /// The arithmetic of the f and g inside a node of this kind, where the PEs have `arithmetic`.
    #[inline(always)]
    pub fn inner_arithmetic<A: Arithmetic>(self, arithmetic: A) -> A {
        if self == Self::Leaf {
            arithmetic.in_leaf()
        } else {
            arithmetic
        }
    }

    /// The stage of the smallest node of this kind.
    pub(crate) fn min_stage(self) -> u8 {
        match self.pattern() {
            Pattern::Any | Pattern::Uniform => 0,
            Pattern::Halves { smallest_stage, .. } => smallest_stage,
        }
    }
}

/// Writes the maximum-likelihood codeword of `L` frames' nodes. Sums do not saturate, and of equally
/// weak LLRs the first is flipped.
///
/// # Panics
/// For `Leaf` and `RepSpc`, which are made of f and g: use [`decode_node`](crate::decode_node).
#[inline(always)]
pub fn decode_special<T: Llr, const L: usize>(
    tie: Tie,
    kind: NodeKind,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    match kind {
        NodeKind::Rate0 => bits.fill([0; L]),
        NodeKind::Rate1 => signs(tie, llrs, bits),
        NodeKind::Rep => repeated(
            llrs,
            bits,
            #[inline(always)]
            |[sum]| [tie.decide(sum)],
        ),
        NodeKind::Type1 => repeated(llrs, bits, |sums: [_; 2]| sums.map(|sum| tie.decide(sum))),
        NodeKind::Type2 => repeated(llrs, bits, |sums| parity_of_four(tie, sums).bits),
        NodeKind::Type5 => repeated(llrs, bits, |sums| hamming(tie, sums)),
        NodeKind::Spc => interleaved::<T, L, 1>(tie, llrs, bits),
        NodeKind::Type3 => interleaved::<T, L, 2>(tie, llrs, bits),
        NodeKind::Type4 => interleaved::<T, L, 4>(tie, llrs, bits),
        NodeKind::Leaf | NodeKind::RepSpc => panic!("{kind:?} needs the PEs' arithmetic"),
    }
}

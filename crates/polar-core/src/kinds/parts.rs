//! Decoding a node by its halves, as SC does: f, the left half, g, the right half, and their sum.
//!
//! Only this file says which nodes are decoded so, and in what order. Every decoder follows its parts.

use super::description::{Decoder, InList};
use super::kind::NodeKind;
use crate::{Arithmetic, Node};

/// One piece of the work inside a node that is decided whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// f makes the LLRs of this left child from those of its parent.
    F(Node),
    /// g makes the LLRs of this right child, from those of its parent and its sibling's codeword.
    G(Node),
    /// This node is decided from its LLRs, by the decoder that its kind has of its own.
    Decide(NodeKind, Node),
    /// The codeword of this node is made from the codewords of its children.
    Combine(Node),
}

impl NodeKind {
    /// Gives `visit` the parts of `node` in order, for a decoder that has one path and never forks.
    pub fn for_each_part(self, node: Node, mut visit: impl FnMut(Part)) {
        let halves = |kind: Self, node: Node| kind.halves_for_one_path(node.stage);
        unfold(self, node, &halves, &mut visit);
    }

    /// Gives `visit` the parts of `node` in order, for a decoder that makes its decisions as forks.
    /// Such a decoder decides only single bits, and Rate-0, Rate-1, repetition and parity-check nodes.
    /// `is_frozen` tells whether a bit of u is frozen.
    pub fn for_each_part_in_list(
        self,
        node: Node,
        is_frozen: impl Fn(u64) -> bool,
        mut visit: impl FnMut(Part),
    ) {
        if self.description().in_list != InList::ByMask {
            let halves = |kind: Self, node: Node| kind.halves(node.stage);
            return unfold(self, node, &halves, &mut visit);
        }
        let frozen: Vec<bool> = (node.offset..node.offset + node.size())
            .map(is_frozen)
            .collect();
        // A part for which the list has no unit keeps the node's kind, and is split again.
        let kind_of = |part: Node| {
            let mask = &frozen[(part.offset - node.offset) as usize..][..part.size() as usize];
            let mut units = Self::ALL
                .iter()
                .copied()
                .filter(|kind| kind.is_whole_in_list(part.stage));
            units
                .find(|&kind| kind != Self::Leaf && kind.has(mask))
                .unwrap_or(self)
        };
        let halves = |kind: Self, part: Node| (kind == self).then(|| part.children().map(kind_of));
        unfold(kind_of(node), node, &halves, &mut visit);
    }

    /// Whether a list decides every node of this kind at `stage` with one of its own units.
    pub fn is_whole_in_list(self, stage: u8) -> bool {
        match self.description().in_list {
            InList::Whole => true,
            InList::ByHalves => stage == 0,
            InList::ByMask => false,
        }
    }

    /// The kinds of the two halves of a node at `stage`, if a list decodes the node by halves that its kind
    /// fixes. A list has decoders of its own for one bit, and for Rate-0, Rate-1, repetition and parity-check
    /// nodes. For a kind that has several masks of one size, the halves depend on the mask.
    pub fn halves(self, stage: u8) -> Option<[Self; 2]> {
        match self.description().in_list {
            InList::ByHalves => self.halves_of_kind(stage),
            InList::Whole | InList::ByMask => None,
        }
    }

    /// The kinds of the two halves of a node at `stage`, if even one path decodes it by halves.
    #[inline(always)]
    pub(super) fn halves_for_one_path(self, stage: u8) -> Option<[Self; 2]> {
        match self.description().decoder {
            Decoder::ByHalves => self.halves_of_kind(stage),
            Decoder::Recipe(_) | Decoder::OfChain(_) => None,
        }
    }

    #[inline]
    fn halves_of_kind(self, stage: u8) -> Option<[Self; 2]> {
        if self == Self::Leaf {
            return (stage > 0).then_some([Self::Leaf; 2]);
        }
        self.named_halves(stage)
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
}

fn unfold(
    kind: NodeKind,
    node: Node,
    halves: &impl Fn(NodeKind, Node) -> Option<[NodeKind; 2]>,
    visit: &mut impl FnMut(Part),
) {
    let Some([left_kind, right_kind]) = halves(kind, node) else {
        return visit(Part::Decide(kind, node));
    };
    let [left, right] = node.children();
    visit(Part::F(left));
    unfold(left_kind, left, halves, visit);
    visit(Part::G(right));
    unfold(right_kind, right, halves, visit);
    visit(Part::Combine(node));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn node(stage: u8, offset: u64) -> Node {
        Node { stage, offset }
    }

    /// Hanif and Ardakani's Type-III node of 8 bits is `11000000`: 2 frozen bits, and then 2 and 4 free ones.
    #[test]
    fn a_list_takes_apart_a_node_that_one_path_decides_whole() {
        let whole = node(3, 8);
        let mut parts = Vec::new();
        NodeKind::Type3.for_each_part(whole, |part| parts.push(part));
        assert_eq!(parts, [Part::Decide(NodeKind::Type3, whole)]);

        parts.clear();
        NodeKind::Type3.for_each_part_in_list(whole, |bit| bit < 10, |part| parts.push(part));
        let expected = [
            Part::F(node(2, 8)),
            Part::F(node(1, 8)),
            Part::Decide(NodeKind::Rate0, node(1, 8)),
            Part::G(node(1, 10)),
            Part::Decide(NodeKind::Rate1, node(1, 10)),
            Part::Combine(node(2, 8)),
            Part::G(node(2, 12)),
            Part::Decide(NodeKind::Rate1, node(2, 12)),
            Part::Combine(whole),
        ];
        assert_eq!(parts, expected);

        // As a G-PC node, the same mask has the same parts.
        parts.clear();
        NodeKind::GPc.for_each_part_in_list(whole, |bit| bit < 10, |part| parts.push(part));
        assert_eq!(parts, expected);
    }
}

//! Decoding a node by its halves, as SC does: f, the left half, g, the right half, and their sum.
//!
//! Only this file says which nodes are decoded so, and in what order. Every decoder follows its parts.

use super::kind::NodeKind;
use crate::Node;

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
        unfold(self, node, Self::halves_for_one_path, &mut visit);
    }

    /// Gives `visit` the parts of `node` in order, for a decoder that makes its decisions as forks.
    /// Such a decoder decides only single bits, and Rate-0, Rate-1, repetition and parity-check nodes.
    pub fn for_each_part_in_list(self, node: Node, mut visit: impl FnMut(Part)) {
        unfold(self, node, Self::halves, &mut visit);
    }

    /// The kinds of the two halves of a node at `stage`, if even one path decodes it by halves.
    #[inline(always)]
    pub(super) fn halves_for_one_path(self, stage: u8) -> Option<[Self; 2]> {
        match self {
            Self::Leaf | Self::RepSpc => self.halves(stage),
            Self::Rate0
            | Self::Rate1
            | Self::Rep
            | Self::Spc
            | Self::Type1
            | Self::Type2
            | Self::Type3
            | Self::Type4
            | Self::Type5 => None,
        }
    }
}

fn unfold(
    kind: NodeKind,
    node: Node,
    halves: fn(NodeKind, u8) -> Option<[NodeKind; 2]>,
    visit: &mut impl FnMut(Part),
) {
    let Some([left_kind, right_kind]) = halves(kind, node.stage) else {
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
        NodeKind::Type3.for_each_part_in_list(whole, |part| parts.push(part));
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
    }
}

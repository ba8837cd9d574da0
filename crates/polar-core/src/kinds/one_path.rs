//! Decodes a node of any kind, for one path of one frame.

use super::kind::NodeKind;
use super::parts::Part;
use super::whole::decode_rows;
use crate::{Arithmetic, Node, Tie};

/// An f or a g inside a node unit, as [`watch_node`] shows it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct InnerOperation<'a, A: Arithmetic> {
    /// The arithmetic that makes the operation's results.
    pub arithmetic: A,
    /// The lower and the upper half of the parent's LLRs.
    pub operands: [&'a [A::Llr]; 2],
    /// The partial sums of a g. An f has none.
    pub sums: Option<&'a [u8]>,
}

/// Decodes one frame's node into `bits`, its codeword. `frozen` is the node's part of the mask.
#[inline(always)]
pub fn decode_node<A: Arithmetic>(
    arithmetic: A,
    tie: Tie,
    kind: NodeKind,
    llrs: &[A::Llr],
    frozen: &[bool],
    bits: &mut [u8],
) {
    // Plain SC decides nothing but single bits, so those take the shortest way.
    if kind == NodeKind::Leaf && llrs.len() == 1 {
        decide_whole(arithmetic, tie, kind, llrs, frozen, bits);
    } else {
        watch_node(arithmetic, tie, kind, llrs, frozen, bits, &mut |_| {});
    }
}

/// Does what [`decode_node`] does, and shows `watch` each f and g that this takes.
pub fn watch_node<A: Arithmetic>(
    arithmetic: A,
    tie: Tie,
    kind: NodeKind,
    llrs: &[A::Llr],
    frozen: &[bool],
    bits: &mut [u8],
    watch: &mut dyn FnMut(InnerOperation<A>),
) {
    let stage = llrs.len().checked_ilog2().unwrap_or(0) as u8;
    if kind.halves_for_one_path(stage).is_none() {
        return decide_whole(arithmetic, tie, kind, llrs, frozen, bits);
    }
    let arithmetic = kind.inner_arithmetic(arithmetic);

    // The LLRs of the newest node of s bits are at s..2s.
    let mut by_size = llrs.repeat(2);
    kind.for_each_part(Node { stage, offset: 0 }, |part| match part {
        Part::F(child) | Part::G(child) => {
            let size = child.size() as usize;
            let (results, parent) = by_size[size..4 * size].split_at_mut(size);
            let operation = InnerOperation {
                arithmetic: arithmetic.at_stage(child.stage),
                operands: parent[..2 * size].split_at(size).into(),
                sums: child.is_right().then(|| &bits[child.sibling().range()]),
            };
            operation.compute(results);
            watch(operation);
        }
        Part::Decide(kind, node) => {
            let size = node.size() as usize;
            let llrs = &by_size[size..2 * size];
            decide_whole(
                arithmetic,
                tie,
                kind,
                llrs,
                &frozen[node.range()],
                &mut bits[node.range()],
            );
        }
        Part::Combine(node) => {
            let (left, right) = bits[node.range()].split_at_mut(node.size() as usize / 2);
            for (left_bit, right_bit) in left.iter_mut().zip(right) {
                *left_bit ^= *right_bit;
            }
        }
    });
}

impl<A: Arithmetic> InnerOperation<'_, A> {
    fn compute(&self, results: &mut [A::Llr]) {
        let [lower, upper] = self.operands;
        for (i, result) in results.iter_mut().enumerate() {
            *result = match self.sums {
                None => self.arithmetic.f(lower[i], upper[i]),
                Some(sums) => self.arithmetic.g(lower[i], upper[i], sums[i]),
            };
        }
    }
}

/// Decides a single bit, or a node whose kind has a decoder of its own.
#[inline(always)]
fn decide_whole<A: Arithmetic>(
    arithmetic: A,
    tie: Tie,
    kind: NodeKind,
    llrs: &[A::Llr],
    frozen: &[bool],
    bits: &mut [u8],
) {
    if kind == NodeKind::Leaf {
        bits[0] = tie.decide(llrs[0]) & u8::from(!frozen[0]);
    } else {
        decode_rows::<A, 1>(
            arithmetic,
            tie,
            kind,
            llrs.as_chunks().0,
            frozen,
            bits.as_chunks_mut().0,
        );
    }
}

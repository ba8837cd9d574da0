//! f, g and partial sums over rows of lanes, with a list or without.
//!
//! The LLRs of the node of `size` bits are rows `size` to 2 × `size`. A node's partial sums are in
//! the rows that have the indices of its bits. `moved` brings a row that was made earlier into the
//! lanes that its paths have now.

use polar_core::Arithmetic;

use super::lanes::lanes;

/// The rows that hold the LLRs of the newest node of `size` bits.
#[inline(always)]
pub(crate) fn of_size<T>(llrs: &[T], size: usize) -> &[T] {
    &llrs[size..2 * size]
}

/// Gives the LLRs of the newest node of `size` bits the magnitudes that the metrics take for them.
#[inline(always)]
pub(crate) fn weigh<A: Arithmetic, const L: usize>(pe: A, llrs: &mut [[A::Llr; L]], size: usize) {
    for llr in llrs[size..2 * size].as_flattened_mut() {
        *llr = pe.weighed(*llr);
    }
}

/// Makes the LLRs of a left child of `size` bits.
#[inline(always)]
pub(crate) fn f<A: Arithmetic, const L: usize>(pe: A, llrs: &mut [[A::Llr; L]], size: usize) {
    let (below, parent) = llrs.split_at_mut(2 * size);
    for (row, (a, b)) in below[size..]
        .iter_mut()
        .zip(parent.iter().zip(&parent[size..]))
    {
        *row = lanes(
            #[inline(always)]
            |lane| pe.f(a[lane], b[lane]),
        );
    }
}

/// Makes the LLRs of a right child. `left` is the partial sums of its left sibling.
#[inline(always)]
pub(crate) fn g<A: Arithmetic, const L: usize>(
    pe: A,
    llrs: &mut [[A::Llr; L]],
    left: &[[u8; L]],
    moved: impl Fn(&[A::Llr; L]) -> [A::Llr; L],
) {
    let size = left.len();
    let (below, parent) = llrs.split_at_mut(2 * size);
    let operands = parent.iter().zip(&parent[size..]);
    for ((row, (a, b)), sums) in below[size..].iter_mut().zip(operands).zip(left) {
        let a = moved(a);
        let b = moved(b);
        *row = lanes(
            #[inline(always)]
            |lane| pe.g(a[lane], b[lane], sums[lane]),
        );
    }
}

/// Turns the partial sums of two siblings, side by side in `sums`, into their parent's.
#[inline(always)]
pub(crate) fn combine<const L: usize>(sums: &mut [[u8; L]], moved: impl Fn(&[u8; L]) -> [u8; L]) {
    let (left, right) = sums.split_at_mut(sums.len() / 2);
    for (left, right) in left.iter_mut().zip(right) {
        let earlier = moved(left);
        *left = lanes(
            #[inline(always)]
            |lane| earlier[lane] ^ right[lane],
        );
    }
}

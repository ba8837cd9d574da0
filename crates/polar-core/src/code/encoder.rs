//! The encoder. An element may be one bit, or an integer that holds the same bit of many frames.

use std::ops::BitXorAssign;

#[inline(always)]
fn add<T: Copy + BitXorAssign>(left: &mut [T], right: &[T]) {
    for (left, right) in left.iter_mut().zip(right) {
        *left ^= *right;
    }
}

/// Turns u into x = u·F^⊗n in place. The transform is its own inverse. The length is a power of two.
#[inline(always)]
pub fn encode<T: Copy + BitXorAssign>(bits: &mut [T]) {
    // The three short stages go together, since their loops are too short to vectorise.
    let (eights, rest) = bits.as_chunks_mut::<8>();
    let mut half = if rest.is_empty() { 8 } else { 1 };
    for block in eights {
        for distance in [1, 2, 4] {
            for i in 0..8 {
                if i & distance == 0 {
                    let right = block[i + distance];
                    block[i] ^= right;
                }
            }
        }
    }
    while half < bits.len() {
        for block in bits.chunks_exact_mut(2 * half) {
            let (left, right) = block.split_at_mut(half);
            add(left, right);
        }
        half *= 2;
    }
}

/// Completes the codeword that agrees with `bits` wherever `frozen` is false. Any frozen set works.
pub fn encode_systematic<T: Copy + Default + BitXorAssign>(bits: &mut [T], frozen: &[bool]) {
    if let [bit] = bits {
        if frozen[0] {
            *bit = T::default();
        }
    } else if !bits.is_empty() {
        let (left, right) = bits.split_at_mut(bits.len() / 2);
        encode_systematic(right, &frozen[left.len()..]);
        add(left, right);
        encode_systematic(left, frozen);
        add(left, right);
    }
}

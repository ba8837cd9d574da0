//! Batcher's bitonic sort, on each run of `width` lanes of a row.

use crate::simd::{Eight, Permute, Row};

#[inline(always)]
fn each_eight(keys: &mut Row<i32>, change: impl Fn(Eight) -> Eight) {
    for eight in keys.as_chunks_mut().0 {
        *eight = change(*eight);
    }
}

/// Compares each group of eight keys with the group whose number differs by an XOR with `partner`. The lower
/// group takes the lesser keys. `MIRROR` is 7 to reverse the other group first, and else 0.
#[inline(always)]
fn exchange_eights<const MIRROR: usize>(simd: impl Permute, keys: &mut Row<i32>, partner: usize) {
    let eights: &mut [Eight] = keys.as_chunks_mut().0;
    for lower in (0..eights.len()).filter(|&lower| lower < lower ^ partner) {
        let a = eights[lower];
        let b = eights[lower ^ partner];
        [eights[lower], _] = simd.compare::<MIRROR>(a, b);
        [_, eights[lower ^ partner]] = simd.compare::<MIRROR>(b, a);
    }
}

#[inline(always)]
fn merge_fours(simd: impl Permute, keys: Eight) -> Eight {
    simd.exchange::<1>(simd.exchange::<2>(keys))
}

#[inline(always)]
fn sort_fours(simd: impl Permute, keys: Eight) -> Eight {
    simd.exchange::<1>(simd.exchange::<3>(simd.exchange::<1>(keys)))
}

/// Sorts each run of `width` keys, which must be bitonic.
#[inline(always)]
fn merge(simd: impl Permute, keys: &mut Row<i32>, width: usize) {
    for distance in [32, 16, 8].into_iter().filter(|&distance| distance < width) {
        exchange_eights::<0>(simd, keys, distance / 8);
    }
    match width {
        1 => {}
        2 => each_eight(
            keys,
            #[inline(always)]
            |keys| simd.exchange::<1>(keys),
        ),
        4 => each_eight(
            keys,
            #[inline(always)]
            |keys| merge_fours(simd, keys),
        ),
        _ => each_eight(
            keys,
            #[inline(always)]
            |keys| merge_fours(simd, simd.exchange::<4>(keys)),
        ),
    }
}

/// Sorts each run of `width` keys, with the least first.
#[inline(always)]
pub(super) fn sort(simd: impl Permute, keys: &mut Row<i32>, width: usize) {
    match width {
        1 => {}
        2 => each_eight(
            keys,
            #[inline(always)]
            |keys| simd.exchange::<1>(keys),
        ),
        4 => each_eight(
            keys,
            #[inline(always)]
            |keys| sort_fours(simd, keys),
        ),
        _ => each_eight(
            keys,
            #[inline(always)]
            |keys| merge_fours(simd, simd.exchange::<7>(sort_fours(simd, keys))),
        ),
    }
    for run in [16, 32, 64].into_iter().filter(|&run| run <= width) {
        exchange_eights::<7>(simd, keys, run / 8 - 1);
        merge(simd, keys, run / 2);
    }
}

/// Replaces each key by the lesser of itself and the key at the mirrored place in the same run of `others`.
#[inline(always)]
fn keep_lesser<const MIRROR: usize>(
    simd: impl Permute,
    keys: &mut Row<i32>,
    others: &Row<i32>,
    width: usize,
) {
    let others: &[Eight] = others.as_chunks().0;
    for (index, eight) in keys.as_chunks_mut().0.iter_mut().enumerate() {
        let other = others[(index ^ ((width - 1) / 8)) % others.len()];
        [*eight, _] = simd.compare::<MIRROR>(*eight, other);
    }
}

/// Leaves in each run of `keys`, in order, the least keys of that run and of the same run of
/// `others`. Both runs must be sorted.
#[inline(always)]
pub(super) fn keep_least(simd: impl Permute, keys: &mut Row<i32>, others: &Row<i32>, width: usize) {
    match width {
        1 => keep_lesser::<0>(simd, keys, others, width),
        2 => keep_lesser::<1>(simd, keys, others, width),
        4 => keep_lesser::<3>(simd, keys, others, width),
        _ => keep_lesser::<7>(simd, keys, others, width),
    }
    merge(simd, keys, width);
}

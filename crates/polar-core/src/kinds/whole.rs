//! Decodes a node whole, by following its kind's recipe with the primitives.

use super::description::Decoder;
use super::kind::NodeKind;
use super::mask::Mask;
use super::primitives::{
    Best, Check, Sum, find_weakest, flip_weakest, fold_blocks, fold_halves, share_parity, signs,
};
use super::recipe::{Chain, MAX_SEARCHED_BITS, Recipe, Source};
use crate::{Arithmetic, Llr, Tie};

/// Writes the maximum-likelihood codeword of `L` frames' nodes. Sums do not saturate, and of equally
/// weak LLRs the first is flipped.
///
/// # Panics
/// For `Leaf` and `RepSpc`, which are made of f and g, and for the kinds that need to know their mask: use
/// [`decode_node`](crate::decode_node).
#[inline(always)]
pub fn decode_special<T: Llr, const L: usize>(
    tie: Tie,
    kind: NodeKind,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    match kind.description().decoder {
        Decoder::Recipe(recipe) if recipe != Recipe::Search => {
            follow(recipe, tie, None, llrs, &[], bits)
        }
        Decoder::Recipe(_) | Decoder::OfChain(_) => panic!("{kind:?} needs its mask"),
        Decoder::ByHalves => panic!("{kind:?} needs the PEs' arithmetic"),
    }
}

/// Writes the codeword of `L` frames' nodes, with the sums of `arithmetic`. `frozen` is the node's part of the mask.
///
/// # Panics
/// For `Leaf` and `RepSpc`, which are made of f and g, and for a mask that is not of `kind`.
#[inline(always)]
pub fn decode_rows<A: Arithmetic, const L: usize>(
    arithmetic: A,
    tie: Tie,
    kind: NodeKind,
    llrs: &[[A::Llr; L]],
    frozen: &[bool],
    bits: &mut [[u8; L]],
) {
    let recipe = match kind.description().decoder {
        Decoder::Recipe(recipe) => recipe,
        Decoder::OfChain(recipe_of) => {
            let chain = Chain::of(frozen).expect("the mask is of its kind");
            recipe_of(chain, frozen.stage())
        }
        Decoder::ByHalves => panic!("{kind:?} is made of f and g"),
    };
    follow(recipe, tie, arithmetic.sum_limit(), llrs, frozen, bits);
}

/// `limit` is the greatest magnitude of a sum, if sums saturate.
#[inline(always)]
fn follow<T: Llr, const L: usize>(
    recipe: Recipe,
    tie: Tie,
    limit: Option<T::Sum>,
    llrs: &[[T; L]],
    frozen: &[bool],
    bits: &mut [[u8; L]],
) {
    const REPETITION: Recipe = Recipe::Fold(Chain::of_frozen(0, Source::Signs));
    match recipe {
        // Most nodes are of these two kinds, so they keep their rows on the stack.
        Recipe::Source(Source::EvenChecks(1)) => {
            let mut checks = [Check::new(llrs[0])];
            find_weakest(tie, llrs, T::magnitude, &mut checks);
            flip_weakest(tie, llrs, T::magnitude, &mut checks, bits);
        }
        REPETITION if limit.is_none() => {
            let mut sum = [[T::Sum::default(); L]];
            let mut bit = [[0; L]];
            fold_blocks(llrs, &mut sum);
            signs(tie, &sum, &mut bit);
            bits.fill(bit[0]);
        }
        Recipe::Source(source) => decode_source(source, tie, llrs, T::magnitude, T::widen, bits),
        Recipe::Fold(chain) => decode_chain(chain, tie, limit, llrs, bits),
        Recipe::Search => search(tie, llrs, frozen, bits),
    }
}

#[inline(always)]
fn decode_source<T: Copy + Default + PartialOrd, M: PartialOrd, S: Sum, const L: usize>(
    source: Source,
    tie: Tie,
    llrs: &[[T; L]],
    magnitude: impl Fn(T) -> M + Copy,
    widen: impl Fn(T) -> S,
    bits: &mut [[u8; L]],
) {
    let count = match source {
        Source::Zeros => return bits.fill([0; L]),
        Source::Signs => return signs(tie, llrs, bits),
        Source::EvenChecks(count) | Source::EqualChecks(count) => count as usize,
    };
    let mut checks: Vec<_> = llrs[..count].iter().copied().map(Check::new).collect();
    find_weakest(tie, llrs, magnitude, &mut checks);
    if let Source::EqualChecks(_) = source {
        share_parity(tie, widen, &mut checks);
    }
    flip_weakest(tie, llrs, magnitude, &mut checks, bits);
}

#[inline(always)]
fn decode_chain<T: Llr, const L: usize>(
    chain: Chain,
    tie: Tie,
    limit: Option<T::Sum>,
    llrs: &[[T; L]],
    bits: &mut [[u8; L]],
) {
    // The Rate-0 children above the first repetition are folded at once, unless each sum must saturate.
    let source_size = 1usize << chain.source_stage;
    let top_size = match (limit, chain.repetitions.checked_ilog2()) {
        (Some(_), _) => llrs.len(),
        (None, Some(highest_stage)) => 2 << highest_stage,
        (None, None) => source_size,
    };
    // The sums of a node of s bits are at s..2s.
    let mut sums = vec![[T::Sum::default(); L]; 2 * top_size];
    fold_blocks(llrs, &mut sums[top_size..]);

    let source_at = bits.len() - source_size;
    let mut word = vec![[0; L]; source_size];
    let mut best = Best::new(tie);
    // A sequence has a bit for each stage. The sums above its highest changed bit stay as they are.
    let mut sequence = 0;
    let mut size = top_size / 2;
    loop {
        while size >= source_size {
            let (folded, whole) = sums[size..4 * size].split_at_mut(size);
            fold_halves(whole, u8::from(sequence & size as u64 != 0), limit, folded);
            size /= 2;
        }
        let source = &sums[source_size..2 * source_size];
        let magnitude = |sum: T::Sum| sum.signed(tie.decide(sum));
        decode_source(chain.source, tie, source, magnitude, |sum| sum, &mut word);
        let is_best = best.offer(sequence, correlations(source, &word));
        keep(&word, is_best, &mut bits[source_at..]);

        if sequence == chain.repetitions {
            break;
        }
        // The next sequence counts up in the bits of `repetitions` alone.
        let next = sequence.wrapping_sub(chain.repetitions) & chain.repetitions;
        size = 1 << (next ^ sequence).ilog2();
        sequence = next;
    }
    unfold(best.numbers, source_size, bits);
}

#[inline(always)]
fn correlations<S: Sum, const L: usize>(sums: &[[S; L]], word: &[[u8; L]]) -> [S; L] {
    let mut correlations = [S::default(); L];
    for (sums, bits) in sums.iter().zip(word) {
        for lane in 0..L {
            correlations[lane] = correlations[lane] + sums[lane].signed(bits[lane]);
        }
    }
    correlations
}

/// Copies `word` into `kept`, in the frames where `is_best` is 1.
#[inline(always)]
fn keep<const L: usize>(word: &[[u8; L]], is_best: [u8; L], kept: &mut [[u8; L]]) {
    for (kept, bits) in kept.iter_mut().zip(word) {
        for lane in 0..L {
            kept[lane] = if is_best[lane] == 1 {
                bits[lane]
            } else {
                kept[lane]
            };
        }
    }
}

/// Repeats the source's codeword, which is at the end of `bits`, with the copies that each frame's sequence inverts.
#[inline(always)]
fn unfold<const L: usize>(sequences: [u64; L], source_size: usize, bits: &mut [[u8; L]]) {
    let mut size = source_size;
    while size < bits.len() {
        let inverts = sequences.map(|sequence| u8::from(sequence & size as u64 != 0));
        let first = bits.len() - 2 * size;
        let (left, right) = bits[first..].split_at_mut(size);
        for (left, right) in left.iter_mut().zip(right) {
            for lane in 0..L {
                left[lane] = right[lane] ^ inverts[lane];
            }
        }
        size *= 2;
    }
}

/// Whether bit `position` of a codeword depends on bit `index` of u.
fn depends_on(position: usize, index: usize) -> bool {
    position & index == position
}

/// Tries every codeword. A candidate's number is its information bits, with the first as the highest.
#[inline(always)]
fn search<T: Llr, const L: usize>(
    tie: Tie,
    llrs: &[[T; L]],
    frozen: &[bool],
    bits: &mut [[u8; L]],
) {
    let lowest_first: Vec<usize> = (0..frozen.len())
        .rev()
        .filter(|&index| !frozen[index])
        .collect();
    assert!(
        lowest_first.len() <= MAX_SEARCHED_BITS,
        "the pattern has too many codewords"
    );
    // For each bit of the codeword, the bits of a candidate's number whose sum it is.
    let mut columns = vec![0u64; frozen.len()];
    for (place, &index) in lowest_first.iter().enumerate() {
        for (position, column) in columns.iter_mut().enumerate() {
            *column |= u64::from(depends_on(position, index)) << place;
        }
    }
    let bit_of = |number: u64, column: u64| (number & column).count_ones() as u8 % 2;

    let mut best = Best::new(tie);
    for number in 0..1 << lowest_first.len() {
        let mut correlations = [T::Sum::default(); L];
        for (llrs, &column) in llrs.iter().zip(&columns) {
            let bit = bit_of(number, column);
            for lane in 0..L {
                correlations[lane] = correlations[lane] + llrs[lane].widen().signed(bit);
            }
        }
        best.offer(number, correlations);
    }
    for (bits, &column) in bits.iter_mut().zip(&columns) {
        *bits = best.numbers.map(|number| bit_of(number, column));
    }
}

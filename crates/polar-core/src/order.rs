//! Bit reversal, and the partial order that every good frozen set obeys.

/// Swaps each element with the one whose index has the same bits backwards. The length is a power
/// of two.
pub fn bit_reverse<T>(values: &mut [T]) {
    for i in 1..values.len() {
        let j = i.reverse_bits() >> (usize::BITS - values.len().ilog2());
        if i < j {
            values.swap(i, j);
        }
    }
}

/// A likely slip in writing a frozen set down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suspicion {
    /// Frozen and information bits are exchanged, or the set is written last bit first.
    Inverted,
    /// The indices are bit-reversed.
    BitReversed,
    /// Both.
    InvertedAndBitReversed,
}

/// Pairs in which an information bit is known to be worse than a frozen one. Setting the lowest bit
/// of an index, or moving a one upwards, gives a better channel.
fn violations(frozen: &[bool]) -> usize {
    let better = |i: usize| {
        let moves = (1..frozen.len().ilog2()).filter(move |b| (i >> (b - 1)) & 3 == 1);
        moves.map(move |b| i + (1 << (b - 1))).chain([i | 1])
    };
    (0..frozen.len())
        .filter(|&i| !frozen[i])
        .flat_map(better)
        .filter(|&j| frozen[j])
        .count()
}

/// The slip that would explain why `frozen` breaks the polar partial order. Sets found by simulation
/// break it here and there, so a slip also counts if undoing it removes nine tenths of the breaks.
pub fn suspect(frozen: &[bool]) -> Option<Suspicion> {
    let found = violations(frozen);
    if found == 0 {
        return None;
    }
    let invert = |set: &[bool]| set.iter().map(|frozen| !frozen).collect::<Vec<_>>();
    let mut reversed = frozen.to_vec();
    bit_reverse(&mut reversed);
    let undone = [
        (violations(&invert(frozen)), Suspicion::Inverted),
        (violations(&reversed), Suspicion::BitReversed),
        (
            violations(&invert(&reversed)),
            Suspicion::InvertedAndBitReversed,
        ),
    ];
    undone
        .into_iter()
        .min_by_key(|(left, _)| *left)
        .filter(|(left, _)| left * 10 < found)
        .map(|(_, slip)| slip)
}

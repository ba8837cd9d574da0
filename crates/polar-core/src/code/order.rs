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
    /// Frozen and information bits are exchanged, or the set is written with its last bit first.
    Inverted,
    /// The indices are bit-reversed.
    BitReversed,
    /// The set is inverted, and its indices are bit-reversed too.
    InvertedAndBitReversed,
}

/// The indices of the channels that come directly above channel `index` in the partial order, and so are
/// known to be better. Each has the lowest bit of `index` set, or a one of `index` moved up by one place.
fn better(index: usize, stages: u32) -> impl Iterator<Item = usize> {
    let movable = (1..stages).filter(move |bit| (index >> (bit - 1)) & 0b11 == 0b01);
    movable
        .map(move |bit| index + (1 << (bit - 1)))
        .chain([index | 1])
}

/// Counts the pairs of neighbours in the partial order in which the worse bit carries information
/// and the better bit is frozen. The count stops at `limit`.
pub fn order_breaks(length: usize, is_frozen: impl Fn(usize) -> bool, limit: usize) -> usize {
    let information = (0..length).filter(|&index| !is_frozen(index));
    let better_bits = information.flat_map(|index| better(index, length.ilog2()));
    better_bits
        .filter(|&index| is_frozen(index))
        .take(limit)
        .count()
}

/// Whether a set is worse than any design would make it. Setting a bit of an index always gives a
/// far better channel, which only shortening has a reason to freeze.
pub fn breaks_order_badly(frozen: &[bool]) -> bool {
    let with_one_more_bit = |index: usize| {
        (0..frozen.len().ilog2())
            .map(move |bit| index | 1 << bit)
            .filter(move |&above| above != index)
    };
    // A shortened bit is frozen, and so is every index that has all of its ones.
    let mut shortened = frozen.to_vec();
    for index in (0..frozen.len()).rev() {
        shortened[index] = frozen[index] && with_one_more_bit(index).all(|above| shortened[above]);
    }
    let mut information_bits = 0;
    let mut breaks = 0;
    for index in (0..frozen.len()).filter(|&index| !frozen[index]) {
        information_bits += 1;
        breaks += with_one_more_bit(index)
            .filter(|&above| frozen[above] && !shortened[above])
            .count();
    }
    let uses_worst_channel = !frozen[0] && breaks > 0;
    uses_worst_channel || breaks > information_bits / 100
}

/// The slip that would explain why `frozen` breaks the polar partial order. Sets found by simulation
/// break it here and there, so a slip also counts if undoing it removes nine tenths of the breaks.
pub fn suspect(frozen: &[bool]) -> Option<Suspicion> {
    let length = frozen.len();
    let found = order_breaks(length, |index| frozen[index], usize::MAX);
    let mut reversed = frozen.to_vec();
    bit_reverse(&mut reversed);
    let undone = [
        (
            Suspicion::Inverted,
            order_breaks(length, |index| !frozen[index], found),
        ),
        (
            Suspicion::BitReversed,
            order_breaks(length, |index| reversed[index], found),
        ),
        (
            Suspicion::InvertedAndBitReversed,
            order_breaks(length, |index| !reversed[index], found),
        ),
    ];
    let (slip, left) = undone.into_iter().min_by_key(|&(_, left)| left)?;
    (left * 10 < found).then_some(slip)
}

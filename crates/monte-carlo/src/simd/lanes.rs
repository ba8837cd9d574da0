//! Rows that hold one value of many frames, in a form that the compiler vectorises.

/// The number of frames in a block. Data is drawn for a whole block at once, with one bit of a
/// `u64` for each frame.
pub(crate) const BLOCK: u64 = 64;

/// A row as wide as a block.
pub(crate) type Row<T> = [T; BLOCK as usize];

/// Builds a row whose lane i is `value(i)`. The row is built in registers, so the compiler need not
/// fear that it overlaps its sources.
#[inline(always)]
pub(crate) fn lanes<T: Copy + Default, const L: usize>(value: impl Fn(usize) -> T) -> [T; L] {
    let mut row = [T::default(); L];
    for (lane, cell) in row.iter_mut().enumerate() {
        *cell = value(lane);
    }
    row
}

/// Rows of lanes that start on a cache line. A vector that straddles two takes twice as long to load.
#[derive(Clone)]
pub(crate) struct Rows<T, const L: usize>(Vec<T>);

impl<T: Copy + Default, const L: usize> Rows<T, L> {
    const LINE: usize = 64;

    pub(crate) fn new(rows: usize) -> Self {
        Self(vec![T::default(); rows * L + Self::LINE])
    }

    #[inline(always)]
    pub(crate) fn get(&mut self) -> &mut [[T; L]] {
        let skip = self.0.as_ptr().align_offset(Self::LINE).min(Self::LINE);
        let length = self.0.len() - Self::LINE;
        self.0[skip..][..length].as_chunks_mut().0
    }
}

const ONES: u64 = 0x0101_0101_0101_0101;

/// Spreads the bits of the `L` lanes from `first` on into one byte each. Lane 8q + b is bit 8b + q
/// of `packed`, so that eight shifts do it.
#[inline(always)]
pub(crate) fn unpack<const L: usize>(packed: u64, first: usize) -> [u8; L] {
    let mut bytes = [0; L];
    for (i, eight) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
        *eight = (packed >> (first / 8 + i) & ONES).to_le_bytes();
    }
    bytes
}

/// Which bit of a packed `u64` belongs to `lane`.
#[inline(always)]
pub(crate) fn bit_of_lane(lane: usize) -> usize {
    8 * (lane % 8) + lane / 8
}

/// The inverse of [`unpack`].
#[inline(always)]
pub(crate) fn pack<const L: usize>(bytes: &[u8; L], first: usize) -> u64 {
    let mut packed = 0;
    for (i, &eight) in bytes.as_chunks().0.iter().enumerate() {
        packed |= u64::from_le_bytes(eight) << (first / 8 + i);
    }
    packed
}

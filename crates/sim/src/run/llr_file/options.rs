//! What the user says of an LLR file.

use files::words::Packing;

/// What the numbers in a file mean to a fixed-point decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LlrScale {
    /// Real LLRs, still to be quantised.
    Real,
    /// Quantised LLRs: whole numbers, in units of the fixed-point format's least significant bit.
    Quantised,
}

/// Options that tell the reader what an LLR file does not say about itself.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LlrOptions {
    /// Whether a positive number means bit 1.
    pub negated: bool,
    /// Whether a frame is the E LLRs in the order sent, and not the N of the mother code.
    pub received: bool,
    /// Whether each column is a frame.
    pub columns: bool,
    /// Whether the numbers are real or already quantised. By default they are quantised if all are whole.
    pub scale: Option<LlrScale>,
    /// The radix of a memory image whose name does not give it.
    pub radix: Option<u32>,
    /// The width of an LLR in a memory image. By default it is what the file shows, or else
    /// `channel_bits`.
    pub item_bits: Option<u32>,
    /// The lengths of other codes whose frames the file holds too, as a bitwise OR. Their lines are skipped.
    pub other_lengths: u64,
    /// The packing of a memory image, and the order of any file.
    pub packing: Packing,
}

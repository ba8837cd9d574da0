//! How much storage a decoder takes.

use polar_core::{BlockLength, Invalid, LlrFormat};
use serde::Serialize;

use crate::Architecture;
use crate::layout::Layout;

/// Counts of what a decoder is built from. A floating-point LLR counts as 64 bits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Resources {
    /// P.
    pub pes: u64,
    /// Banks in each of the two memories.
    pub banks: u64,
    /// LLRs in a word.
    pub word_llrs: u64,
    /// Words of channel memory, both buffers counted.
    pub channel_words: u64,
    /// Bits of channel memory.
    pub channel_bits: u64,
    /// Words of LLR memory, the candidates of precomputation included.
    pub llr_words: u64,
    /// Bits of LLR memory.
    pub llr_bits: u64,
    /// Bits of frozen-bit ROM.
    pub rom_bits: u64,
    /// All RAM and ROM.
    pub memory_bits: u64,
    /// Flip-flops in the partial-sum unit, which are not part of `memory_bits`.
    pub partial_sum_bits: u64,
    /// Flip-flops that align results with words where P is no power of two. Nor are these.
    pub alignment_bits: u64,
}

/// What a floating-point LLR counts as.
const FLOAT_BITS: u8 = 64;

impl Resources {
    /// Counts them.
    pub fn new(
        architecture: &Architecture,
        length: BlockLength,
        llr: LlrFormat,
    ) -> Result<Self, Invalid> {
        architecture.validate(length)?;
        let layout = Layout::new(architecture, length);
        let (channel_width, llr_width) = match llr.fixed_point()? {
            Some(fixed) => fixed.bits(),
            None => (FLOAT_BITS, FLOAT_BITS),
        };

        let buffers = if architecture.frame.double_buffered {
            2
        } else {
            1
        };
        let channel_words = buffers * layout.words(length.log2());
        let channel_bits = channel_words * layout.word_llrs * u64::from(channel_width);

        // Precomputation keeps both candidates of g beside f.
        let planes = if architecture.scheduler.policy()?.precompute {
            3
        } else {
            1
        };
        let llr_words = planes * layout.llr_words();
        let llr_bits = llr_words * layout.word_llrs * u64::from(llr_width);
        let alignment_llrs: u64 = (0..length.log2())
            .map(|stage| layout.alignment_llrs(stage))
            .sum();

        Ok(Self {
            pes: layout.pes,
            banks: layout.banks,
            word_llrs: layout.word_llrs,
            channel_words,
            channel_bits,
            llr_words,
            llr_bits,
            rom_bits: length.get(),
            memory_bits: channel_bits + llr_bits + length.get(),
            partial_sum_bits: length.get(),
            alignment_bits: planes * alignment_llrs * u64::from(llr_width),
        })
    }
}

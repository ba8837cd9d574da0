//! How much storage a decoder takes.

use polar_core::{BlockLength, FixedPoint, Invalid, LlrFormat};
use serde::Serialize;

use crate::layout::Layout;
use crate::{Architecture, List};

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
    /// Flip-flops that hold recomputed LLRs until their operation takes them. Nor are these.
    #[serde(skip_serializing_if = "is_zero")]
    pub recompute_bits: u64,
    /// What a list adds. Its LLR words, partial sums and alignment registers are counted above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub list: Option<ListResources>,
}

/// The storage of a list, over all its paths. All of it is part of [`Resources::memory_bits`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ListResources {
    /// L. Each path has its own P PEs.
    pub paths: u64,
    /// N decided bits for each path.
    pub path_bits: u64,
    /// A metric for each path, which by default is too wide to overflow.
    pub metric_bits: u64,
    /// For each path and stage, a slot's number for its LLRs and one for its partial sums. Physical
    /// copies need none.
    pub pointer_bits: u64,
}

impl ListResources {
    fn new(list: &List, length: BlockLength, llr_width: u8) -> Self {
        let paths = u64::from(list.size);
        let widest_metric = FLOAT_BITS.min(llr_width + length.log2());
        let has_pointers = list.cycles(&list.copy_cycles) == 0;
        let pointers = if has_pointers {
            2 * u64::from(length.log2())
        } else {
            0
        };
        Self {
            paths,
            path_bits: paths * length.get(),
            metric_bits: paths * u64::from(list.metric_bits.unwrap_or(widest_metric)),
            pointer_bits: paths * pointers * u64::from(list.pointer_bits()),
        }
    }
}

fn is_zero(bits: &u64) -> bool {
    *bits == 0
}

/// An unstored stage of several chunks has a register of one row. Each of the others is dead once the
/// next has been made from it, so they share one.
fn recompute_bits(layout: &Layout, width: impl Fn(u8) -> u8) -> u64 {
    let mut own = 0;
    let mut shared = 0;
    for stage in (0..layout.channel_stage).filter(|&stage| !layout.is_stored(stage)) {
        let bits = layout.register_llrs(stage) * u64::from(width(stage));
        if layout.chunks(stage) > 1 {
            own += bits;
        } else {
            shared = shared.max(bits);
        }
    }
    own + shared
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
        let fixed = llr.fixed_point()?;
        let channel_width = fixed.map_or(FLOAT_BITS, FixedPoint::channel_bits);
        let width = |stage| fixed.map_or(FLOAT_BITS, |fixed| fixed.stage_bits(stage));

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
        let paths = architecture.paths() as u64;
        let llr_words = paths * planes * layout.llr_words();
        let mut llr_bits = 0;
        let mut alignment_bits = 0;
        let mut widest = channel_width;
        for stage in 0..length.log2() {
            let bits_for_each_llr = paths * planes * u64::from(width(stage));
            llr_bits += layout.words(stage) * layout.word_llrs * bits_for_each_llr;
            alignment_bits += layout.alignment_llrs(stage) * bits_for_each_llr;
            widest = widest.max(width(stage));
        }

        let list = architecture
            .list
            .as_ref()
            .map(|list| ListResources::new(list, length, widest));
        let list_bits = list.as_ref().map_or(0, |list| {
            list.path_bits + list.metric_bits + list.pointer_bits
        });

        Ok(Self {
            pes: layout.pes,
            banks: layout.banks,
            word_llrs: layout.word_llrs,
            channel_words,
            channel_bits,
            llr_words,
            llr_bits,
            rom_bits: length.get(),
            memory_bits: channel_bits + llr_bits + length.get() + list_bits,
            partial_sum_bits: paths * length.get(),
            alignment_bits,
            recompute_bits: paths * recompute_bits(&layout, width),
            list,
        })
    }
}

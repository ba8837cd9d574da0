//! How much storage a decoder takes.

use polar_core::{BlockLength, Code, FixedPoint, Invalid, LlrFormat};
use serde::Serialize;

use crate::flight::Unrolled;
use crate::timing::Layout;
use crate::{Architecture, Flight, InFlight, List};

/// Counts of what a decoder is built from. A floating-point LLR counts as 64 bits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Resources {
    /// P, the number of PEs of one path.
    pub pes: u64,
    /// The number of banks in each of the two memories.
    pub banks: u64,
    /// The number of LLRs in a word.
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
    /// The bits of all RAM and ROM, and of the flip-flops that stand for some of it. In an unrolled decoder,
    /// that is all of it.
    pub memory_bits: u64,
    /// Flip-flops in the partial-sum unit, which are not part of `memory_bits`.
    pub partial_sum_bits: u64,
    /// Flip-flops that align results with words where P is no power of two. They are not part of
    /// `memory_bits`.
    pub alignment_bits: u64,
    /// Flip-flops that hold recomputed LLRs until their operation takes them. They are not part of
    /// `memory_bits`.
    #[serde(skip_serializing_if = "is_zero")]
    pub recompute_bits: u64,
    /// Flip-flops that store the stages below `memory.flip_flops_below`, one for each bit of each LLR. They
    /// are part of `memory_bits`, and not of `llr_bits`.
    #[serde(skip_serializing_if = "is_zero")]
    pub llr_flip_flop_bits: u64,
    /// What a list adds. Its LLR words, partial sums and alignment registers are counted above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub list: Option<ListResources>,
    /// What several frames in flight take, if frames overlap. Everything above but the ROM is then
    /// counted for all those frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_flight: Option<FlightResources>,
}

/// What several frames in flight take. An unrolled decoder has no words and no ROM, and the bits of
/// its [`Resources`] are pipeline registers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FlightResources {
    /// The most frames that are in flight at once.
    pub frames: u64,
    /// The PEs of one path: P, or in an unrolled decoder up to P for each f and g.
    pub pes: u64,
}

/// The storage of a list, over all its paths. All of it is part of [`Resources::memory_bits`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ListResources {
    /// L, the number of paths. Each path has its own P PEs.
    pub paths: u64,
    /// The bits that hold the paths' decisions: N for each path.
    pub path_bits: u64,
    /// The bits of the paths' metrics. By default a metric is wide enough never to overflow.
    pub metric_bits: u64,
    /// The bits of the pointers. For each stage, a path has the number of the slot that holds its LLRs, and
    /// of the slot that holds its partial sums. A list with physical copies has no pointers.
    pub pointer_bits: u64,
}

impl ListResources {
    fn new(list: &List, length: BlockLength, llr_width: u8, frames: u64) -> Self {
        let paths = frames * u64::from(list.size);
        let widest_metric = FLOAT_BITS.min(llr_width + length.log2());
        let has_pointers = list.cycles(&list.copy_cycles) == 0;
        let pointers = if has_pointers {
            2 * u64::from(length.log2())
        } else {
            0
        };
        Self {
            paths: list.size.into(),
            path_bits: paths * length.get(),
            metric_bits: paths * u64::from(list.metric_bits.unwrap_or(widest_metric)),
            pointer_bits: paths * pointers * u64::from(list.pointer_bits()),
        }
    }
}

fn is_zero(bits: &u64) -> bool {
    *bits == 0
}

/// The bits of the registers that hold recomputed LLRs. An unstored stage of several chunks has a
/// register of one row. The other unstored stages share one register, since each is dead once the
/// next has been made from it.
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

/// The number of bits that a floating-point LLR counts as.
const FLOAT_BITS: u8 = 64;

impl Resources {
    /// Counts the resources for a code of this length. The registers of an unrolled decoder depend
    /// on the frozen set, and need [`Self::for_code`].
    pub fn new(
        architecture: &Architecture,
        length: BlockLength,
        llr: LlrFormat,
    ) -> Result<Self, Invalid> {
        architecture.validate(length)?;
        let frames = match architecture.in_flight {
            None => 1,
            Some(InFlight::Interleaved { frames, .. }) => frames.into(),
            Some(InFlight::Unrolled { .. }) => {
                return Err(Invalid::new(
                    "in_flight",
                    "the registers depend on the code; count them for one",
                ));
            }
        };
        Self::with_memories(architecture, length, llr, frames)
    }

    /// Counts the resources that decoding `code` takes.
    pub fn for_code(
        architecture: &Architecture,
        code: &Code,
        llr: LlrFormat,
    ) -> Result<Self, Invalid> {
        let Some(InFlight::Unrolled { interval_cycles }) = architecture.in_flight else {
            return Self::new(architecture, code.length(), llr);
        };
        let flight =
            Flight::new(code, architecture)?.expect("an unrolled decoder has frames in flight");
        let unrolled = Unrolled::new(code, architecture, flight.alone(), interval_cycles.into())?;
        let mut resources = Self::with_memories(architecture, code.length(), llr, flight.frames())?;
        resources.unroll(&unrolled, llr.fixed_point()?);
        Ok(resources)
    }

    /// Puts registers in place of the memories. A list's bits then travel as its partial sums, and need no pointers.
    fn unroll(&mut self, unrolled: &Unrolled, fixed: Option<FixedPoint>) {
        let paths = self.list.as_ref().map_or(1, |list| list.paths);
        let channel_stage = unrolled.llrs.len() - 1;
        let channel_width = fixed.map_or(FLOAT_BITS, FixedPoint::channel_bits);
        self.channel_bits = unrolled.llrs[channel_stage] * u64::from(channel_width);
        self.llr_bits = 0;
        for (stage, llrs) in (0..).zip(&unrolled.llrs[..channel_stage]) {
            let width = fixed.map_or(FLOAT_BITS, |fixed| fixed.stage_bits(stage));
            self.llr_bits += paths * llrs * u64::from(width);
        }
        self.partial_sum_bits = paths * unrolled.partial_sums;
        self.channel_words = 0;
        self.llr_words = 0;
        self.rom_bits = 0;
        self.alignment_bits = 0;
        self.memory_bits = self.channel_bits + self.llr_bits;
        if let Some(list) = &mut self.list {
            list.path_bits = 0;
            list.pointer_bits = 0;
            self.memory_bits += list.metric_bits;
        }
        if let Some(in_flight) = &mut self.in_flight {
            in_flight.pes = unrolled.pes;
        }
    }

    /// Counts the resources of a decoder that has memories for `frames` frames.
    fn with_memories(
        architecture: &Architecture,
        length: BlockLength,
        llr: LlrFormat,
        frames: u64,
    ) -> Result<Self, Invalid> {
        let layout = Layout::new(architecture, length);
        let fixed = llr.fixed_point()?;
        let channel_width = fixed.map_or(FLOAT_BITS, FixedPoint::channel_bits);
        let width = |stage| fixed.map_or(FLOAT_BITS, |fixed| fixed.stage_bits(stage));

        let buffers = if architecture.frame.double_buffered {
            2
        } else {
            frames
        };
        let channel_words = buffers * layout.words(length.log2());
        let channel_bits = channel_words * layout.word_llrs * u64::from(channel_width);

        // Precomputation keeps both candidates of g beside f.
        let planes = if architecture.scheduler.policy()?.precompute {
            3
        } else {
            1
        };
        let paths = frames * architecture.paths() as u64;
        let llr_words = paths * planes * layout.llr_words();
        let mut llr_bits = 0;
        let mut alignment_bits = 0;
        let mut llr_flip_flop_bits = 0;
        let mut widest = channel_width;
        for stage in 0..length.log2() {
            let bits_for_each_llr = paths * planes * u64::from(width(stage));
            llr_bits += layout.words(stage) * layout.word_llrs * bits_for_each_llr;
            alignment_bits += layout.alignment_llrs(stage) * bits_for_each_llr;
            if layout.is_stored(stage) && layout.is_in_flip_flops(stage) {
                llr_flip_flop_bits += layout.register_llrs(stage) * bits_for_each_llr;
            }
            widest = widest.max(width(stage));
        }

        let list = architecture
            .list
            .as_ref()
            .map(|list| ListResources::new(list, length, widest, frames));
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
            memory_bits: channel_bits + llr_bits + llr_flip_flop_bits + length.get() + list_bits,
            partial_sum_bits: paths * length.get(),
            alignment_bits,
            recompute_bits: paths * recompute_bits(&layout, width),
            llr_flip_flop_bits,
            list,
            in_flight: architecture.in_flight.map(|_| FlightResources {
                frames,
                pes: layout.pes,
            }),
        })
    }
}

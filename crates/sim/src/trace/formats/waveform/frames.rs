//! What happens around each decode: start, loading, unloading and done.

use std::collections::VecDeque;

use hw_model::{Frame, FrameCycles, InFlight, Unload};

use crate::Design;
use crate::trace::record::Header;

/// The most cycles of one overhead. No valid config has more, but a stored trace may have been edited.
const MAX_OVERHEAD_CYCLES: u32 = 10_000;
/// The widest bus of LLRs that is written.
const MAX_LLR_BUS_BITS: u64 = 1 << 20;

/// The bus on which the channel LLRs come in.
#[derive(Clone, Copy)]
pub(crate) struct LlrBus {
    pub(super) lanes: usize,
    pub(super) lane_bits: usize,
}

/// The ports of a waveform that shows the data of its frames.
#[derive(Clone, Copy)]
pub(crate) struct Ports {
    /// LLRs in floating point have no bus.
    pub(super) llrs: Option<LlrBus>,
    /// How many bits come out at once.
    pub(super) output_bits: usize,
    pub(super) unload: Unload,
}

impl Ports {
    /// The ports of `design`. A port that the config does not describe takes a whole frame at once.
    pub(crate) fn of(design: &Design) -> Self {
        let frame = &design.architecture().frame;
        let length = design.length().get();
        let width = |stated: Option<u64>| stated.unwrap_or(length).min(length);
        let lanes = width(frame.load_width_llrs);
        let lane_bits = design
            .fixed_point()
            .map(|fixed| u64::from(fixed.channel_bits()));
        let lane_bits = lane_bits.filter(|bits| lanes * bits <= MAX_LLR_BUS_BITS);
        Self {
            llrs: lane_bits.map(|lane_bits| LlrBus {
                lanes: lanes as usize,
                lane_bits: lane_bits as usize,
            }),
            output_bits: width(frame.unload_width_bits) as usize,
            unload: frame.unload,
        }
    }
}

/// How the frames of a waveform are laid out in time.
#[derive(Clone, Copy)]
pub(crate) struct Framing {
    around: FrameCycles,
    in_flight: Option<InFlight>,
    /// The ports, if the waveform shows them. A stored trace has no channel LLRs, so its waveform has none.
    pub(super) ports: Option<Ports>,
}

impl Framing {
    pub(crate) fn new(header: &Header, ports: Option<Ports>) -> Self {
        let section = |name: &str| header.config[name].clone();
        let mut frame: Frame = serde_json::from_value(section("frame")).unwrap_or_default();
        for cycles in [
            &mut frame.start_cycles,
            &mut frame.setup_cycles,
            &mut frame.finish_cycles,
        ] {
            *cycles = MAX_OVERHEAD_CYCLES.min(*cycles);
        }
        let length = header.mask.len() as u64;
        let information_bits = header.mask.matches('0').count() as u64;
        Self {
            around: frame.cycles(length, information_bits, 0),
            in_flight: serde_json::from_value(section("in_flight")).unwrap_or_default(),
            ports,
        }
    }

    /// Whether each context has a start, a done and ports of its own.
    pub(super) fn is_by_context(&self) -> bool {
        matches!(self.in_flight, Some(InFlight::Interleaved { .. }))
    }

    /// The cycles from start to the first cycle of the decode.
    pub(super) fn lead(&self) -> u64 {
        self.around.start + self.around.load + self.around.setup
    }

    /// The cycles between the last cycle of the decode and done.
    pub(super) fn tail(&self) -> u64 {
        self.around.unload + self.around.finish
    }

    /// The fewest cycles between two starts. With fewer than two, `start` would not fall between them.
    fn least_gap(&self) -> u64 {
        match self.in_flight {
            Some(InFlight::Unrolled { interval_cycles }) => {
                interval_cycles.min(MAX_OVERHEAD_CYCLES).into()
            }
            _ => 2,
        }
    }
}

/// One frame on its way through the decoder. Its times are numbers of clock periods.
struct Transit {
    /// The context whose ports the frame uses.
    context: usize,
    start: u64,
    /// The first period after the decode, once that is known.
    decode_end: Option<u64>,
    llrs: Vec<f64>,
    /// The bits that come out, as the characters `0` and `1`.
    bits: Vec<u8>,
}

/// What the start, the done and the ports of one context show in one period.
#[derive(Default)]
pub(super) struct Marks<'a> {
    pub(super) start: bool,
    pub(super) done: bool,
    /// The LLRs from the first of this period's word on, if a word comes in.
    pub(super) llrs: Option<&'a [f64]>,
    /// The bits from the first of this period's word on, if a word comes out.
    pub(super) bits: Option<&'a [u8]>,
}

/// The frames that have started and are not done.
pub(super) struct Frames {
    pub(super) framing: Framing,
    under_way: VecDeque<Transit>,
    /// The first period in which a decoder that takes one frame at a time could start the next.
    next_start: u64,
    /// The channel LLRs of the frame that comes next.
    pub(super) next_llrs: Vec<f64>,
}

impl Frames {
    pub(super) fn new(framing: Framing) -> Self {
        Self {
            framing,
            under_way: VecDeque::new(),
            next_start: 1,
            next_llrs: Vec::new(),
        }
    }

    /// When a frame starts that has the decoder to itself, if the periods before `clock` have been written. At
    /// least one idle period parts its decode from the one before.
    pub(super) fn start_alone(&self, clock: u64) -> u64 {
        let idle_cycles = u64::from(self.framing.lead() == 0);
        self.next_start.max(clock + idle_cycles)
    }

    pub(super) fn begin(&mut self, context: usize, start: u64) {
        self.next_start = start + self.framing.least_gap();
        self.under_way.push_back(Transit {
            context: if self.framing.is_by_context() {
                context
            } else {
                0
            },
            start,
            decode_end: None,
            llrs: std::mem::take(&mut self.next_llrs),
            bits: Vec::new(),
        });
    }

    /// Ends the decode of the newest frame before the period `decode_end`. A frame whose first cycle was left
    /// out of the trace has not begun, and gets no done either.
    pub(super) fn end_decode(&mut self, decode_end: u64, bits: Vec<u8>) {
        if let Some(frame) = self.under_way.back_mut()
            && frame.decode_end.is_none()
        {
            frame.decode_end = Some(decode_end);
            frame.bits = bits;
            self.next_start = self.next_start.max(decode_end + self.framing.tail());
        }
    }

    /// The period of the last done that has still to be written.
    pub(super) fn last_done(&self) -> Option<u64> {
        let ends = self.under_way.iter().filter_map(|frame| frame.decode_end);
        Some(ends.max()? + self.framing.tail())
    }

    /// Drops the frames that are done before the period `clock`.
    pub(super) fn drop_before(&mut self, clock: u64) {
        let tail = self.framing.tail();
        let is_done = |frame: &mut Transit| frame.decode_end.is_some_and(|end| end + tail < clock);
        while self.under_way.pop_front_if(is_done).is_some() {}
    }

    /// What `context` shows in the period `clock`.
    pub(super) fn marks(&self, context: usize, clock: u64) -> Marks<'_> {
        let mut marks = Marks::default();
        for frame in self
            .under_way
            .iter()
            .filter(|frame| frame.context == context)
        {
            marks.start |= clock == frame.start;
            marks.done |= frame
                .decode_end
                .is_some_and(|end| clock == end + self.framing.tail());
            marks.llrs = marks.llrs.or(self.llrs_at(frame, clock));
            marks.bits = marks.bits.or(self.bits_at(frame, clock));
        }
        marks
    }

    fn llrs_at<'a>(&self, frame: &'a Transit, clock: u64) -> Option<&'a [f64]> {
        let bus = self.framing.ports?.llrs?;
        let FrameCycles { start, load, .. } = self.framing.around;
        // A frame that takes no time to load comes with its start.
        let first_word = if load == 0 {
            frame.start
        } else {
            frame.start + start
        };
        from_word(&frame.llrs, clock.checked_sub(first_word)?, bus.lanes)
    }

    fn bits_at<'a>(&self, frame: &'a Transit, clock: u64) -> Option<&'a [u8]> {
        let width = self.framing.ports?.output_bits;
        let FrameCycles { unload, finish, .. } = self.framing.around;
        // A frame that takes no time to unload comes with its done.
        let decode_end = frame.decode_end?;
        let first_word = if unload == 0 {
            decode_end + finish
        } else {
            decode_end
        };
        from_word(&frame.bits, clock.checked_sub(first_word)?, width)
    }
}

/// The items from the first of word number `word` on, if there are any.
fn from_word<T>(items: &[T], word: u64, width: usize) -> Option<&[T]> {
    let first = usize::try_from(word).ok()?.checked_mul(width)?;
    items.get(first..).filter(|rest| !rest.is_empty())
}

//! The timeline that the model expects of one frame.

use std::sync::Arc;

use hw_model::FrameCycles;
use sim::{Design, Result};

use crate::judge::{Plan, WantedBits};
use crate::map::Map;

/// How much is known of the port on which a frame is loaded, or unloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    /// The config gives the port no width, so the model does not say when its words pass.
    Undescribed,
    /// The config describes the port, but the map does not show its words. The map may show the same data
    /// at another place, in words of another width.
    Unseen,
    /// The map shows the words of the port that the config describes.
    Seen,
}

impl Port {
    fn new(width: Option<u64>, is_mapped: bool) -> Self {
        match (width, is_mapped) {
            (None, _) => Self::Undescribed,
            (Some(_), false) => Self::Unseen,
            (Some(_), true) => Self::Seen,
        }
    }
}

/// What the model expects of one frame, from its start to its done.
#[derive(Clone)]
pub(crate) struct Timeline {
    /// The cycles before and after the decode.
    pub(crate) around: FrameCycles,
    /// The cycles of the decode.
    pub(crate) decode: Arc<Plan>,
    pub(crate) input: Port,
    pub(crate) output: Port,
    /// Whether the map's bits must all have come out when the frame is done.
    pub(crate) has_bits_by_done: bool,
    /// Whether a frame that is loaded waits in a second buffer until the frame before it is done.
    pub(crate) is_double_buffered: bool,
    /// Whether the next frame may be loaded before this one is done.
    pub(crate) loads_ahead: bool,
    /// The fewest cycles from this frame's start to the start of the next.
    pub(crate) least_gap: u64,
}

impl Timeline {
    /// The timeline of a frame of `design`, whose decode is `decode`. `wanted` is what the map's `bits` give.
    pub(crate) fn new(
        design: &Design,
        decode: Arc<Plan>,
        map: &Map,
        wanted: Option<&WantedBits>,
    ) -> Result<Self> {
        let frame = &design.architecture().frame;
        let length = design.length().get();
        let around = frame.cycles(length, design.code()?.information_bits(), 0);

        // A bus that holds a whole frame is a register, which may be looked at in any cycle.
        let shows_input = map.llrs.as_ref().is_some_and(|port| {
            let words = length.div_ceil(port.lanes() as u64);
            words > 1 && words == around.load
        });

        let mut shows_output = false;
        let mut has_bits_by_done = false;
        if let (Some(bits), Some(wanted)) = (&map.bits, wanted)
            && !bits.overlaps_next_frame
        {
            let words = wanted.indices.len().div_ceil(bits.value.width) as u64;
            shows_output = bits.index.is_none() && words == around.unload;
            has_bits_by_done = frame.unload_width_bits.is_some();
        }

        let least_gap = match design.flight()? {
            Some(flight) => flight.least_gap(),
            None if frame.double_buffered && map.start.is_some() => around.start + around.load,
            None => 0,
        };
        Ok(Self {
            around,
            decode,
            input: Port::new(frame.load_width_llrs, shows_input),
            output: Port::new(frame.unload_width_bits, shows_output),
            has_bits_by_done,
            is_double_buffered: frame.double_buffered,
            loads_ahead: frame.double_buffered || design.architecture().in_flight.is_some(),
            least_gap,
        })
    }

    /// The cycles from start until the frame is loaded.
    pub(crate) fn until_loaded(&self) -> u64 {
        self.around.start + self.around.load
    }

    /// The cycles from start to the first cycle of the decode.
    pub(crate) fn lead(&self) -> u64 {
        self.until_loaded() + self.around.setup
    }

    /// The cycles between the last cycle of the decode and done.
    pub(crate) fn tail(&self) -> u64 {
        self.around.unload + self.around.finish
    }

    /// The cycles from start to done, in the worst case.
    pub(crate) fn total(&self) -> u64 {
        self.lead() + self.decode.bounds.end() + self.tail()
    }
}

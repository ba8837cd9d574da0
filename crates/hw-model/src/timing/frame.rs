//! The cycles around the decode.

use serde::Serialize;

use crate::{Frame, Unload};

/// The cycles of one frame, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FrameCycles {
    /// Before loading.
    pub start: u64,
    /// Loading the channel LLRs.
    pub load: u64,
    /// Between loading and decoding.
    pub setup: u64,
    /// Decoding.
    pub decode: u64,
    /// Unloading the bits.
    pub unload: u64,
    /// After unloading.
    pub finish: u64,
    /// The sum: the latency from start to done.
    pub total: u64,
    /// From one frame to the next, in the steady state.
    pub interval: u64,
}

impl Frame {
    /// The frame around a decode of `decode` cycles, for an (`n`, `k`) code.
    pub fn cycles(&self, n: u64, k: u64, decode: u64) -> FrameCycles {
        let through =
            |items: u64, width: Option<u64>| width.map_or(0, |width| items.div_ceil(width.max(1)));
        let load = through(n, self.load_width_llrs);
        let unload = through(
            if self.unload == Unload::All { n } else { k },
            self.unload_width_bits,
        );
        let [start, setup, finish] =
            [self.start_cycles, self.setup_cycles, self.finish_cycles].map(u64::from);
        let (front, back) = (start + load, setup + decode + unload + finish);
        let interval = if self.double_buffered {
            front.max(back)
        } else {
            front + back
        };
        FrameCycles {
            start,
            load,
            setup,
            decode,
            unload,
            finish,
            total: front + back,
            interval,
        }
    }
}

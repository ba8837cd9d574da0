//! The cycles around the decode.

use serde::Serialize;

use crate::{Frame, Unload};

/// The cycles of one frame, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FrameCycles {
    /// Cycles before loading.
    pub start: u64,
    /// Cycles of loading the channel LLRs.
    pub load: u64,
    /// Cycles between loading and decoding.
    pub setup: u64,
    /// Cycles of decoding.
    pub decode: u64,
    /// Cycles of unloading the bits.
    pub unload: u64,
    /// Cycles after unloading.
    pub finish: u64,
    /// Cycles from start to done. For one decode, this is the sum of the fields above.
    pub total: u64,
    /// Cycles from the start of one frame to the start of the next, in the steady state.
    pub interval: u64,
}

impl Frame {
    /// The cycles of a whole frame of an (`n`, `k`) code, whose decode takes `decode` cycles.
    pub fn cycles(&self, n: u64, k: u64, decode: u64) -> FrameCycles {
        let through = |items: u64, width: Option<u64>| match width {
            Some(width) => items.div_ceil(width.max(1)),
            None => 0,
        };
        let unloaded_bits = match self.unload {
            Unload::Information => k,
            Unload::All => n,
        };
        let start = u64::from(self.start_cycles);
        let load = through(n, self.load_width_llrs);
        let setup = u64::from(self.setup_cycles);
        let unload = through(unloaded_bits, self.unload_width_bits);
        let finish = u64::from(self.finish_cycles);

        let until_loaded = start + load;
        let once_loaded = setup + decode + unload + finish;
        let total = until_loaded + once_loaded;
        let interval = if self.double_buffered {
            until_loaded.max(once_loaded)
        } else {
            total
        };
        FrameCycles {
            start,
            load,
            setup,
            decode,
            unload,
            finish,
            total,
            interval,
        }
    }
}

impl FrameCycles {
    /// The cycles of `decodes` decodes, one after the other. With a double buffer they overlap.
    pub fn times(self, decodes: u64) -> Self {
        let later = decodes.saturating_sub(1);
        Self {
            start: self.start * decodes,
            load: self.load * decodes,
            setup: self.setup * decodes,
            decode: self.decode * decodes,
            unload: self.unload * decodes,
            finish: self.finish * decodes,
            total: self.total + self.interval * later,
            interval: self.interval * decodes,
        }
    }
}

//! What one clock edge shows of one frame.

use waveform::dump::Time;
use waveform::sampling::Edges;

use crate::judge::Seen;
use crate::map::Waits;

/// An edge of the dump.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moment {
    /// The number of the edge, among those that count.
    pub(crate) edge: u64,
    pub(crate) time: Time,
}

impl Moment {
    /// The edge that is being judged.
    #[inline]
    pub(crate) fn of(edges: &Edges) -> Self {
        Self {
            edge: edges.number(),
            time: edges.time(),
        }
    }
}

/// Bits of a frame that come out at one edge.
#[derive(Clone, Copy)]
pub(crate) struct BitsOut {
    /// The last information bit of u that these bits depend on. Frozen bits depend on none.
    pub(crate) needed_bit: Option<usize>,
}

/// What one edge shows of one frame. A signal that the map leaves out shows nothing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sighting {
    pub(crate) at: Moment,
    /// Whether a word of the frame's LLRs comes in.
    pub(crate) takes_llrs: bool,
    /// What the decoder does, if this is a cycle of the frame's decode.
    pub(crate) cycle: Option<Seen>,
    pub(crate) bits: Option<BitsOut>,
    /// Whether some of the frame's bits have still to come out after this edge.
    pub(crate) lacks_bits: bool,
    /// Whether the frame's `done` rises.
    pub(crate) is_done: bool,
    pub(crate) waits: Waits,
    /// Whether an older frame is not done yet.
    pub(crate) is_behind: bool,
}

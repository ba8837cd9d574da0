//! What the dump shows of time, and what it hides.

use waveform::dump::Time;
use waveform::sampling::{Cause, Gap};

use crate::timeline::Moment;

/// Keeps track of the times at which a frame could go unseen.
#[derive(Default)]
pub(super) struct Sight {
    /// The newest edge.
    pub(super) now: Moment,
    /// The description of the newest gap, kept until a frame has begun after it.
    pub(super) last_gap: Option<String>,
    /// The time before a testbench began to show its signals. It is kept until the first edge.
    pub(super) late_start: Option<Gap>,
    /// Whether every edge since a reset has been seen. Only then is it known that no unseen frame is under way.
    pub(super) follows_reset: bool,
    reset_was_known: bool,
    reset_unknown_since: Option<Time>,
}

impl Sight {
    /// Notes that `reset` is X at the newest edge. That hides nothing before it has first been known.
    pub(super) fn reset_is_unknown(&mut self) {
        if self.reset_was_known {
            self.reset_unknown_since.get_or_insert(self.now.time);
        }
    }

    /// Notes that `reset` is known from `time` on, or that the dump ends. Returns the gap that this ends.
    #[inline]
    pub(super) fn reset_is_known(&mut self, time: Option<Time>) -> Option<Gap> {
        self.reset_was_known = true;
        Some(Gap {
            cause: Cause::ResetUnknown,
            from: self.reset_unknown_since.take()?,
            to: time,
        })
    }
}

//! The words of one frame on one port.

use std::ops::Range;

use super::expected::Port;

/// Follows the loading or the unloading of one frame. The model has a word in each of its cycles.
///
/// Times are cycles of the lead for loading, and of the tail for unloading. They count from 0, and leave out
/// the cycles that wait for a neighbour.
#[derive(Clone)]
pub(super) struct Burst {
    pub(super) port: Port,
    /// The cycles in which the model has the words.
    cycles: Range<u64>,
    /// How many words have passed.
    pub(super) passed: u64,
}

impl Burst {
    pub(super) fn new(port: Port, cycles: Range<u64>) -> Self {
        Self {
            port,
            cycles,
            passed: 0,
        }
    }

    /// How many words the model has.
    pub(super) fn words(&self) -> u64 {
        self.cycles.end - self.cycles.start
    }

    /// Whether the map shows the port, and some of its words have still to pass.
    pub(super) fn lacks_words(&self) -> bool {
        self.port == Port::Seen && self.passed < self.words()
    }

    /// Whether the map shows the port, and all its words have passed.
    pub(super) fn is_complete(&self) -> bool {
        self.port == Port::Seen && !self.lacks_words()
    }

    /// Whether a word must pass now, since the burst has begun and not ended.
    pub(super) fn is_under_way(&self) -> bool {
        self.passed > 0 && self.lacks_words()
    }

    /// Whether the port is ready for a word at `time`, so that its neighbour can keep it waiting.
    pub(super) fn is_open(&self, time: u64) -> bool {
        match self.port {
            Port::Undescribed => true,
            Port::Unseen => self.cycles.contains(&time),
            Port::Seen => self.is_under_way() || (self.lacks_words() && time >= self.cycles.start),
        }
    }
}

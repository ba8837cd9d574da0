//! The LLRs that a testbench has given, until their frames take them.

use std::collections::VecDeque;
use std::sync::Arc;

/// A queue of frames of LLRs. The n-th LLRs that are given belong to the n-th frame that begins.
#[derive(Default)]
pub(crate) struct GivenLlrs {
    /// The LLRs that have not been taken yet, each with the number of its frame, in rising order.
    waiting: VecDeque<(u64, Arc<[f64]>)>,
    /// The newest frame that has been given LLRs, or can no longer take any.
    newest: u64,
    is_used: bool,
}

impl GivenLlrs {
    pub(crate) fn push(&mut self, llrs: &[f64]) {
        self.newest += 1;
        self.waiting.push_back((self.newest, llrs.into()));
        self.is_used = true;
    }

    pub(super) fn is_used(&self) -> bool {
        self.is_used
    }

    pub(super) fn take(&mut self, frame: u64) -> Option<Arc<[f64]>> {
        self.newest = self.newest.max(frame);
        let place = self
            .waiting
            .iter()
            .position(|(number, _)| *number == frame)?;
        self.waiting.remove(place).map(|(_, llrs)| llrs)
    }

    /// Drops the LLRs of the frames that have begun, since a reset ends those frames.
    pub(super) fn reset(&mut self, frames_begun: u64) {
        self.waiting.retain(|(frame, _)| *frame > frames_begun);
        self.newest = self.newest.max(frames_begun);
    }

    /// Drops the LLRs of the frames that have not begun.
    pub(super) fn discard(&mut self, frames_begun: u64) {
        self.waiting.retain(|(frame, _)| *frame <= frames_begun);
        self.newest = self.newest.min(frames_begun);
    }

    /// How many frames have been given LLRs and have not begun.
    pub(super) fn ahead_of(&self, frames_begun: u64) -> u64 {
        self.newest.saturating_sub(frames_begun)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_takes_the_llrs_of_begun_frames_with_it_and_keeps_the_later_ones() {
        let mut given = GivenLlrs::default();
        given.push(&[1.0]);
        given.push(&[2.0]);
        given.reset(1);
        assert_eq!(given.take(1), None);
        assert_eq!(given.take(2).unwrap()[0], 2.0);

        // Frame 3 begins and is reset before it is given any.
        given.reset(3);
        given.push(&[4.0]);
        assert_eq!(given.take(4).unwrap()[0], 4.0);

        given.push(&[0.0]);
        assert_eq!(given.ahead_of(4), 1);
        given.discard(4);
        given.push(&[5.0]);
        assert_eq!(given.take(5).unwrap()[0], 5.0);
    }
}

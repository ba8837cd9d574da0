//! What only a running testbench asks of the checker.

use sim::Result;

use super::edges::Checker;
use super::frame::Frame;

impl Checker<'_> {
    pub(crate) fn has_failed(&self) -> bool {
        self.findings.has_failed() || self.open.iter().any(|frame| frame.report.has_failed())
    }

    /// Whether a frame that has begun has more to show.
    pub(crate) fn is_within_frame(&self) -> bool {
        !self.open.iter().all(Frame::is_complete)
    }

    /// How many frames have been given LLRs and have not begun.
    pub(crate) fn frames_awaited(&self) -> u64 {
        self.given.ahead_of(self.frames_begun)
    }

    pub(crate) fn discard_llrs(&mut self) {
        self.given.discard(self.frames_begun);
    }

    /// Ends the check in the middle of whatever is under way, and keeps what has gone wrong so far.
    pub(crate) fn stop(&mut self) -> Result<()> {
        while let Some(frame) = self.open.pop_front() {
            if frame.is_complete() {
                self.close(frame)?;
            } else if frame.report.has_failed() {
                let model = self.model_of(&frame);
                self.findings.frame_stops(frame, &self.models[model]);
            }
        }
        Ok(())
    }
}

//! What only a running testbench asks of the checker.

use sim::Result;

use super::edges::Checker;
use super::frame::Frame;

impl Checker<'_> {
    pub(crate) fn has_failed(&self) -> bool {
        self.findings.has_failed() || self.open.iter().any(|frame| frame.report.has_failed())
    }

    /// Whether a frame that has begun, or that has been loaded, has more to show.
    pub(crate) fn is_within_frame(&self) -> bool {
        let mut queues = self.inputs.llr_queues.iter();
        let is_loaded = queues.any(|queue| self.inputs.holds_whole_frame(queue));
        is_loaded || !self.open.iter().all(Frame::is_complete)
    }

    /// How many frames have been given LLRs and have not begun.
    pub(crate) fn frames_awaited(&self) -> u64 {
        self.inputs.given.ahead_of(self.frames_begun)
    }

    pub(crate) fn discard_llrs(&mut self) {
        self.inputs.given.discard(self.frames_begun);
    }

    /// Drops the frames that a reset cuts short. A testbench resets in the middle of a frame on
    /// purpose, so that is no fault.
    pub(super) fn drop_unfinished(&mut self) {
        self.inputs.given.reset(self.frames_begun);
        for index in (0..self.open.len()).rev() {
            let frame = &mut self.open[index];
            if !frame.is_complete() && !frame.report.has_failed() {
                self.inputs.end_values(frame, &mut self.findings);
                self.open.remove(index);
                self.findings.frame_is_reset();
            }
        }
    }

    /// Ends the check in the middle of whatever is under way, and keeps what has gone wrong so far.
    pub(crate) fn stop(&mut self) -> Result<()> {
        while let Some(frame) = self.open.pop_front() {
            if frame.is_complete() {
                self.close(frame)?;
            } else if frame.report.has_failed() {
                self.findings.frame_stops(frame)?;
            }
        }
        Ok(())
    }
}

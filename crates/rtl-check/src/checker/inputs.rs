//! Gives a frame its LLRs, and with them its plan and its judges.

use files::bail;
use sim::Result;

use super::edges::{Checker, Setup};
use crate::frame::{Frame, Place};
use crate::report::Verdict;

impl<'a> Checker<'a> {
    pub(super) fn begin(&mut self, place: Place) -> Result<()> {
        if self.open.len() == self.max_open_frames {
            bail!(
                "over {} frames have begun and not ended; check start, done and bits in \
                 the map",
                self.max_open_frames
            );
        }
        let Setup {
            maps,
            options,
            timescale,
            ..
        } = self.setup;
        self.frames_begun += 1;
        let number = self.frames_begun;
        let is_picked = options.picks(number);
        let file = options.llrs.as_ref().filter(|_| is_picked);
        let llrs = file.and_then(|file| {
            file.frames()
                .nth(options.llr_index(number, self.frames_picked))
        });
        let plan = self.planner.plan(llrs)?;
        let mut frame = Frame::new(number, place, plan, &maps[place.context], timescale);
        frame.is_picked = is_picked;
        frame.llrs = llrs;
        if file.is_some() && llrs.is_none() {
            frame.fail_data(
                self.now,
                "the LLR file has no line for this frame; add it, or pick frames with --frame",
            );
        }
        self.add_data_judge(&mut frame)?;
        self.frames_picked += usize::from(frame.is_picked);
        self.open.push_back(frame);
        Ok(())
    }

    fn add_data_judge(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        let bits_overlap = self.bits_overlap();
        let Some(reference) = &mut self.reference else {
            return Ok(());
        };
        if let Some(llrs) = frame.llrs {
            frame.data = Some(reference.judge(llrs)?);
            frame.report.data = Verdict::Pass;
        } else if bits_overlap && !frame.is_picked {
            frame.data = Some(reference.counter());
        }
        Ok(())
    }
}

//! A report as an HTML page.

use std::path::Path;

use hw_model::InFlight;
use sim::files::LlrFile;
use sim::trace::{Filter, Page, Window};
use sim::{Design, Frames, RandomFrames, Result};

use super::content::{FrameReport, Report, Verdict};
use crate::judge::Seen;
use crate::options::Options;

fn lane(seen: &Seen) -> Option<u8> {
    seen.stage
        .filter(|_| seen.class.has_stage())?
        .try_into()
        .ok()
}

impl Report {
    /// Writes an HTML page that shows the model above the RTL. The page opens at the first difference.
    pub fn write_page(&self, path: &Path, design: &Design, _options: &Options) -> Result<()> {
        let design = self
            .shown
            .as_ref()
            .and_then(|shown| shown.design.as_ref())
            .unwrap_or(design);
        let (number, seen) = match &self.shown {
            Some(shown) => (shown.frame, shown.cycles.as_slice()),
            None => (
                self.frames.first().map_or(1, |frame| frame.frame),
                [].as_slice(),
            ),
        };
        let row = self.frames.iter().find(|frame| frame.frame == number);
        let error = row.and_then(FrameReport::first_error);
        let mut caption = match &error {
            Some((_, error)) => format!("Frame {number} first differs in {error}."),
            None if self.timing == Verdict::NotChecked => {
                format!("Only the bounds of frame {number} are checked.")
            }
            None => format!("Frame {number} agrees."),
        };

        let frames = match self.shown.as_ref().and_then(|shown| shown.llrs.as_ref()) {
            Some(llrs) if design.segments() == 1 => Frames::File(LlrFile::of_frame(llrs)),
            _ => {
                caption += " The model's values are of a random frame.";
                Frames::Random(RandomFrames::default())
            }
        };

        if let Some(InFlight::Interleaved { .. }) = design.architecture().in_flight {
            caption += " The model's frame is shown alone, without its waits for the PEs.";
        }

        let focus = error.map_or(1, |(cycle, _)| cycle.max(1));
        let first = focus.saturating_sub(Page::MAX_CYCLES / 4).max(1);
        let window = Window::new(first, first + Page::MAX_CYCLES / 2 - 1);
        let mut filter = Filter::default();
        filter.cycles = Some(window.clone());
        let in_window = (1..).zip(seen).filter(|(cycle, _)| window.contains(*cycle));
        let observed = in_window.map(|(cycle, seen)| (cycle, seen.class.name(), lane(seen)));

        let mut page = Page::new(path)?;
        page.add_run(design, &frames, &filter)?;
        page.add_observed(&format!("RTL, frame {number}"), observed)?;
        if let Some(wrong) = row.and_then(|row| row.value_error.as_ref()) {
            page.mark_wrong(wrong)?;
        }
        page.focus(focus, &caption)?;
        page.commit()
    }
}

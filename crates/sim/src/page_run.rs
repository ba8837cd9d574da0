//! A run as one timeline of a page.

use crate::trace::{Cycle, Filter, Header, Page, Sink};
use crate::{Design, Frames, Result, Run};

impl Page {
    /// Adds the timeline of a run.
    pub fn add_run(&mut self, design: &Design, frames: &Frames, filter: &Filter) -> Result<()> {
        self.begin_timeline(&Header::new(design)?)?;
        let timeline = filter.apply(Box::new(Borrowed(self)));
        Run::new(design, frames, &mut [timeline])?;
        Ok(())
    }
}

/// A page that stays open when its timeline ends.
struct Borrowed<'a>(&'a mut Page);

impl Sink for Borrowed<'_> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.0.cycle(cycle)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

//! Adds runs to an HTML page, each as a timeline.

use crate::trace::{Cycle, Filter, Header, Page, Sink};
use crate::{Design, Frames, Result, Run};

impl Page {
    /// Runs each design and adds its timeline. Runs that are sure to overfill the page are refused before any
    /// starts.
    pub fn add_runs(&mut self, designs: &[Design], frames: &Frames, filter: &Filter) -> Result<()> {
        let mut cycles: u64 = 0;
        for design in designs {
            cycles = cycles.saturating_add(filter.least_of(&frames.extent(design)?).cycles());
        }
        self.has_room_for(cycles)?;
        designs
            .iter()
            .try_for_each(|design| self.add_run(design, frames, filter))
    }

    /// Adds the timeline of a run.
    pub fn add_run(&mut self, design: &Design, frames: &Frames, filter: &Filter) -> Result<()> {
        self.begin_timeline(&Header::new(design)?)?;
        let timeline = filter.apply(Box::new(Borrowed(self)));
        Run::new(design, frames, &mut [timeline])?;
        Ok(())
    }
}

/// A sink that writes one timeline to a page, and leaves the page open for more.
struct Borrowed<'a>(&'a mut Page);

impl Sink for Borrowed<'_> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.0.cycle(cycle)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

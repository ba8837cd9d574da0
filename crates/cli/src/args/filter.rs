//! Which cycles to show.

use std::path::PathBuf;

use clap::Args;
use sim::Result;
use sim::trace::{self, Filter, Header, Sink, Window};

use crate::terminal;

#[derive(Args)]
#[command(next_help_heading = "Which cycles to show")]
pub struct FilterArgs {
    /// Cycles of each frame, as in 100:200
    #[arg(long, value_name = "RANGE")]
    cycles: Option<Window>,
    /// Frames, as in 2 or 1:3
    #[arg(long, value_name = "RANGE")]
    frame: Option<Window>,
    /// Stages, as in 0 or 5:
    #[arg(long, value_name = "RANGE")]
    stage: Option<Window>,
    /// Operations, as in f,g,spc
    #[arg(long, value_delimiter = ',', value_parser = |name: &str| hw_model::Op::try_from(name.to_string()))]
    op: Vec<hw_model::Op>,
    /// Only stalls
    #[arg(long)]
    stalls: bool,
}

impl FilterArgs {
    pub fn filter(&self) -> Filter {
        let mut filter = Filter::default();
        filter.cycles = self.cycles.clone();
        filter.frames = self.frame.clone();
        filter.stages = self.stage.clone();
        filter.ops = self.op.clone();
        filter.stalls = self.stalls;
        filter
    }

    pub fn is_set(&self) -> bool {
        self.filter() != Filter::default()
    }

    /// Opens a trace file at each of `paths`. Each file gets only the cycles that these options keep.
    pub fn files(&self, paths: &[PathBuf], header: &Header) -> Result<Vec<Box<dyn Sink>>> {
        paths
            .iter()
            .map(|path| Ok(self.filter().apply(trace::create(path, header)?)))
            .collect()
    }
}

/// A sink that prints the schedule as a text grid. If the grid is the only output, the command ends as soon
/// as the reader of stdout has gone.
pub fn grid(filter: &Filter, is_only_output: bool) -> Box<dyn Sink> {
    filter.apply(trace::text_grid(
        terminal::Stdout {
            outlives_reader: !is_only_output,
        },
        terminal::width(),
    ))
}

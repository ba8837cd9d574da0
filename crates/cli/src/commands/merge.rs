use std::path::PathBuf;

use sim::{Chart, Result};

use crate::args::{Emit, FrontArgs, save_plot};

const EXAMPLES: &str = "\
Example:
  polarsim ber nr-ssc --ebn0 2 --shard 1/2 -o part1.json
  polarsim ber nr-ssc --ebn0 2 --shard 2/2 -o part2.json
  polarsim merge part1.json part2.json -o whole.json";

/// Join the shards of a `ber` or `sweep` job, or show a stored result again
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Merge {
    /// The JSON result of every shard
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    emit: Emit,
    /// Of `ber`: plot the mean, 99th percentile and worst cycles in this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot_cycles: Option<PathBuf>,
    #[command(flatten)]
    fronts: FrontArgs,
}

impl Merge {
    pub fn run(self) -> Result<()> {
        let plots = self.fronts.paths().chain(&self.plot_cycles);
        self.emit.prepare(plots, self.files.clone())?;
        let result = sim::merge(&self.files)?;
        save_plot(result.as_ref(), Chart::Cycles, &self.plot_cycles)?;
        self.fronts.save(result.as_ref())?;
        self.emit.emit(result.as_ref())
    }
}

use std::path::PathBuf;

use sim::Result;

use crate::args::Emit;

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
}

impl Merge {
    pub fn run(self) -> Result<()> {
        self.emit.prepare([], self.files.clone())?;
        self.emit.emit(sim::merge(&self.files)?.as_ref())
    }
}

use std::path::PathBuf;

use sim::trace::{Difference, Explanation, Reader, Window};
use sim::{Document, Error, Format, Result};

use crate::args::{FilterArgs, grid, protect};
use crate::outcome::Outcome;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  polarsim run nr-pipelined --trace run.jsonl
  polarsim trace run.jsonl --stalls --cycles 1:60
  polarsim trace run.jsonl --explain 17
  polarsim trace run.jsonl -o run.html";

/// Filter, explain, convert or compare stored traces
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Trace {
    /// A .jsonl trace
    file: PathBuf,
    /// Say in words what happens in this cycle
    #[arg(
        long,
        value_name = "CYCLE",
        group = "action",
        conflicts_with = "cycles"
    )]
    explain: Option<u64>,
    /// Find the first difference from another trace; exit 1 if there is one
    #[arg(long, value_name = "FILE", group = "action")]
    diff: Option<PathBuf>,
    /// Convert to any format of `run --trace`; may be repeated
    #[arg(short, long, value_name = "FILE", group = "action")]
    output: Vec<PathBuf>,
    /// For --explain and --diff: text or json
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    filter: FilterArgs,
}

impl Trace {
    pub fn run(self) -> Result<Outcome> {
        let reader = Reader::open(&self.file)?;
        let mut filter = self.filter.filter();
        if let Some(other) = &self.diff {
            let difference = Difference::new([reader, Reader::open(other)?], &filter)?;
            terminal::print(&difference.render(self.format)?)?;
            return Ok(if difference.is_empty() {
                Outcome::Success
            } else {
                Outcome::Mismatch
            });
        }
        if let Some(cycle) = self.explain {
            filter.cycles = Some(Window::new(cycle, cycle));
            let explanation = Explanation::new(reader, &filter)
                .map_err(|error| error.within(self.file.display()))?;
            terminal::print(&explanation.render(self.format)?)?;
        } else if self.format != Format::Text {
            return Err(Error::new(
                "--format applies to --explain and --diff; convert with -o FILE.jsonl or -o FILE.csv",
            ));
        } else {
            protect(&self.output, [self.file.clone()])?;
            let mut sinks = if self.output.is_empty() {
                vec![grid(&filter, true)]
            } else {
                self.filter.files(&self.output, reader.header())?
            };
            reader.copy_to(&mut sinks)?;
            for sink in sinks {
                sink.finish()?;
            }
        }
        Ok(Outcome::Success)
    }
}

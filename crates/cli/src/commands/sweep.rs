use sim::{Error, Result, Shard};

use crate::args::{Emit, LimitArgs, Settings};
use crate::{progress, terminal};

const EXAMPLES: &str = "\
Examples:
  polarsim sweep nr-ssc --vary 'pe.count=1:*2:512' --vary scheduler=Sc,Ssc -o sweep.svg
  polarsim sweep paper-bec --vary code.length=2^10:2^20 --vary pe.count=1,N^0.5,N/2";

/// Vary config fields, and mark the Pareto front
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Sweep {
    /// A RON file, or the name of a preset
    config: String,
    /// A field and its values: A,B,C or FIRST:LAST or FIRST:STEP:LAST or FIRST:*FACTOR:LAST; may be repeated
    #[arg(long, required = true, value_name = "PATH=VALUES")]
    vary: Vec<String>,
    #[command(flatten)]
    settings: Settings,
    /// Run part I of N, counted from 1; `merge` joins the parts' JSON
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub emit: Emit,
    /// Add each point's FER at this Eb/N0
    #[arg(
        long,
        value_name = "DB",
        allow_negative_numbers = true,
        help_heading = "Error rates"
    )]
    ebn0: Option<f64>,
    #[command(flatten)]
    pub limits: LimitArgs,
}

impl Sweep {
    /// The checked job.
    pub fn job(&self) -> Result<sim::sweep::Sweep> {
        let source = self.settings.source(&self.config)?;
        self.emit.prepare([], source.files())?;
        // The config may be valid only once the axes are set.
        if let Ok(design) = source.design() {
            terminal::warn(design.warnings());
        }
        let mut sweep = sim::sweep::Sweep::new(source, &self.vary)?;
        sweep.shard = self.shard.unwrap_or_default();
        sweep.error_rate = self.limits.at(self.ebn0)?;
        Ok(sweep)
    }

    pub fn run(self) -> Result<()> {
        let sweep = self.job()?;
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.limits.threads.map_or(0, usize::from))
            .build()
            .map_err(Error::new)?;
        let bar = progress::bar(sweep.points() as u64);
        let results = pool.install(|| sweep.run(|| bar.inc(1)));

        self.emit.emit(&results?)
    }
}

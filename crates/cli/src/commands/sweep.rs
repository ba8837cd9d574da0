use sim::{Chart, Error, Result, Shard};

use crate::args::{Emit, FrontArgs, LimitArgs, Settings};
use crate::{progress, terminal};

const EXAMPLES: &str = "\
Examples:
  polarsim sweep nr-ssc --vary 'pe.count=1:*2:512' --vary scheduler=Sc,Ssc -o sweep.svg
  polarsim sweep nr-sc --vary pe.count=16,64 --vary 'memory.recompute=None,Top(1),Top(2)' --plot-memory front.pdf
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
    #[command(flatten)]
    pub fronts: FrontArgs,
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
    fn check_fronts(&self) -> Result<()> {
        self.fronts.check_names()?;
        if self.fronts.plot_fer.is_some() && self.ebn0.is_none() {
            return Err(Chart::Fer.missing().within("--plot-fer without --ebn0"));
        }
        if self.fronts.paths().next().is_some()
            && self.shard.is_some_and(|shard| shard != Shard::default())
        {
            let message =
                "a front needs every point; give the plot's option to `merge`, with all the shards";
            return Err(Error::new(message).within("--shard"));
        }
        Ok(())
    }

    /// Checks the options, and returns the sweep to run.
    pub fn job(&self) -> Result<sim::sweep::Sweep> {
        let source = self.settings.source(&self.config)?;
        self.emit.prepare(self.fronts.paths(), source.files())?;
        self.check_fronts()?;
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
        let results = pool.install(|| sweep.run(|| bar.inc(1)))?;

        self.emit.emit(&results)?;
        self.fronts.save(&results)
    }
}

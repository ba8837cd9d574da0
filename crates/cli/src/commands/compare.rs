use std::path::PathBuf;

use sim::trace::Page;
use sim::{Comparison, Design, Error, Frames, RandomFrames, Result};

use crate::args::{Emit, FilterArgs, LimitArgs, Settings};
use crate::terminal;

/// Compare designs, or schedulers on one design
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  polarsim compare nr-sc nr-ssc nr-pipelined\n  polarsim compare nr-sc --schedulers Sc,Ssc,FastSsc -o bars.svg"
)]
pub struct Compare {
    /// RON files or presets; the first is the baseline
    #[arg(required = true, value_name = "CONFIG")]
    configs: Vec<String>,
    /// Compare one config under these schedulers [default: all named ones]
    #[arg(long, value_name = "LIST", num_args = 0..=1, default_missing_value = "Sc,TwoBit,Precomputation,Ssc,FastSsc")]
    schedulers: Option<String>,
    #[command(flatten)]
    settings: Settings,
    /// Write an .html page with the timelines aligned
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    emit: Emit,
    /// Add each design's FER at this Eb/N0
    #[arg(
        long,
        value_name = "DB",
        allow_negative_numbers = true,
        help_heading = "Error rates"
    )]
    ebn0: Option<f64>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    filter: FilterArgs,
}

impl Compare {
    pub fn run(self) -> Result<()> {
        let designs = match (&self.schedulers, &self.configs[..]) {
            (None, configs) => self.settings.designs(configs)?,
            (Some(list), [config]) => self.settings.source(config)?.with_schedulers(list)?,
            _ => return Err(Error::new("--schedulers takes one config; name only one")),
        };
        if self.schedulers.is_some()
            && let Some(first) = designs.first()
        {
            terminal::warn(first.warnings());
        }
        self.emit
            .prepare(&self.trace, designs.iter().flat_map(Design::files))?;
        if let Some(path) = &self.trace {
            let mut page = Page::new(path)?;
            let frames = Frames::Random(RandomFrames::default());
            page.add_runs(&designs, &frames, &self.filter.filter())?;
            page.commit()?;
        } else if self.filter.is_set() {
            return Err(Error::new(
                "choosing cycles has no effect without --trace FILE.html; add that",
            ));
        }
        self.emit
            .emit(&Comparison::new(&designs, self.limits.at(self.ebn0)?)?)
    }
}

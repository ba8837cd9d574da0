use sim::{Error, Result, Sizing, Target};

use crate::args::{Emit, Forms, Settings};
use crate::terminal;

/// Find the smallest P that meets a target
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  polarsim size nr-ssc --cycles 600\n  polarsim size paper-bec --within-percent 1"
)]
pub struct Size {
    /// A RON file, or the name of a preset
    config: String,
    #[command(flatten)]
    target: Targets,
    /// Meet the target at each of these values of a field, as for `sweep`; may be repeated
    #[arg(long, value_name = "PATH=VALUES")]
    vary: Vec<String>,
    /// The frames that --cycles or --latency-us must hold, one after the other
    #[arg(long, value_name = "COUNT", default_value_t = 1)]
    decodes: u64,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    emit: Emit,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Targets {
    /// At most so many cycles from start to done
    #[arg(long)]
    cycles: Option<u64>,
    /// At most so many microseconds from start to done
    #[arg(long, value_name = "US")]
    latency_us: Option<f64>,
    /// At least so many megabits of payload a second
    #[arg(long, value_name = "MBPS")]
    throughput_mbps: Option<f64>,
    /// At most so many per cent above the fully parallel decode
    #[arg(long, value_name = "PERCENT")]
    within_percent: Option<f64>,
}

impl Size {
    pub fn run(self) -> Result<()> {
        self.emit.offer(Forms::Table)?;
        let source = self.settings.source(&self.config)?;
        self.emit.prepare([], source.files())?;
        // The config may be valid only once the varied fields are set.
        if let Ok(design) = source.design() {
            terminal::warn(design.warnings());
        }
        let Targets {
            cycles,
            latency_us,
            throughput_mbps,
            within_percent,
        } = self.target;
        let targets = [
            cycles.map(Target::Cycles),
            latency_us.map(Target::LatencyUs),
            throughput_mbps.map(Target::ThroughputMbps),
            within_percent.map(Target::WithinPercent),
        ];
        let target = targets
            .into_iter()
            .flatten()
            .next()
            .ok_or_else(|| Error::new("name a target"))?;
        self.emit
            .emit(&Sizing::over(source, &self.vary, target, self.decodes)?)
    }
}

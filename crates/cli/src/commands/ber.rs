use std::path::{Path, PathBuf};

use polar_core::{Bec, Bsc, Channel};
use sim::ber::{Isa, Job};
use sim::files::check_picture_name;
use sim::{Chart, Design, Error, Result, Shard};

use crate::args::{Emit, LimitArgs, Settings, awgn, save_plot};
use crate::progress;

const EXAMPLES: &str = "\
Examples:
  polarsim ber nr-sc nr-fast-ssc --ebn0 1:0.5:2.5 -o waterfall.svg
  polarsim ber nr-fast-ssc --erasure 0.4 --max-frames 1e4 --checkpoint run.json";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Simd {
    Portable,
    Avx2,
    Avx512,
}

/// Measure bit and frame error rates
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Ber {
    /// RON files or presets; each gives a curve
    #[arg(required = true, value_name = "CONFIG")]
    configs: Vec<String>,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    settings: Settings,
    /// Keep the results in this JSON file as they grow, and resume from it
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    /// Run part I of N, counted from 1; `merge` joins the parts' JSON
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Plot the mean, 99th percentile and worst cycles of lists and retries in this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    pub plot_cycles: Option<PathBuf>,
    /// The instruction set, which never changes the counts [default: the fastest]
    #[arg(long)]
    simd: Option<Simd>,
    #[command(flatten)]
    pub emit: Emit,
    #[command(flatten)]
    pub limits: LimitArgs,
}

/// With none of these, the first config's own channel is used.
#[derive(clap::Args)]
#[group(multiple = false)]
struct Channels {
    /// AWGN at these Eb/N0 in dB: A,B,C or FIRST:STEP:LAST [default: the first config's channel]
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    ebn0: Option<String>,
    /// A BSC with these crossover probabilities
    #[arg(long, value_name = "VALUES")]
    crossover: Option<String>,
    /// A BEC with these erasure probabilities
    #[arg(long, value_name = "VALUES")]
    erasure: Option<String>,
}

fn parse_channels(option: &str, list: &str, channel: fn(f64) -> Channel) -> Result<Vec<Channel>> {
    let mut channels = Vec::new();
    for value in sim::sweep::values(list).map_err(|error| error.within(option))? {
        let Ok(number) = value.parse() else {
            return Err(Error::new(format!("`{value}` is not a number")).within(option));
        };
        if let Err(message) = channel(number).noise(Some(0.5)) {
            return Err(Error::new(message).within(option));
        }
        channels.push(channel(number));
    }
    Ok(channels)
}

fn check_cycles_plot(path: &Path, designs: &[Design]) -> Result<()> {
    check_picture_name(path)?;
    for design in designs {
        if design.architecture().list.is_some() || design.code()?.outer().is_some() {
            return Ok(());
        }
    }
    let message =
        "without a list or a CRC every frame takes the same cycles; use `compare` for those";
    Err(Error::new(message).within(path.display()))
}

impl Ber {
    /// Checks the options, and returns the designs and the channels to measure.
    pub fn job(&self) -> Result<(Vec<Design>, Vec<Channel>)> {
        let designs = self.settings.designs(&self.configs)?;
        self.emit.prepare(
            self.checkpoint.iter().chain(&self.plot_cycles),
            designs.iter().flat_map(Design::files),
        )?;
        if let Some(path) = &self.plot_cycles {
            check_cycles_plot(path, &designs)?;
        }
        let channels = if let Some(list) = &self.channels.ebn0 {
            parse_channels("--ebn0", list, awgn)?
        } else if let Some(list) = &self.channels.crossover {
            parse_channels("--crossover", list, |p| Channel::Bsc(Bsc::Crossover(p)))?
        } else if let Some(list) = &self.channels.erasure {
            parse_channels("--erasure", list, |e| Channel::Bec(Bec::Erasure(e)))?
        } else {
            designs.iter().take(1).map(Design::channel).collect()
        };
        Ok((designs, channels))
    }

    pub fn run(self) -> Result<()> {
        let (designs, channels) = self.job()?;
        let mut limits = self.limits.limits();
        limits.isa = self.simd.map(|simd| match simd {
            Simd::Portable => Isa::Portable,
            Simd::Avx2 => Isa::Avx2,
            Simd::Avx512 => Isa::Avx512,
        });
        let mut job = Job::new(&designs, &channels, limits);
        job.shard = self.shard.unwrap_or_default();
        job.checkpoint = self.checkpoint.as_deref();
        let bar = progress::bar(1000);
        let advice = if self.checkpoint.is_none() {
            " (no --checkpoint: an interrupt loses this)"
        } else {
            ""
        };
        let results = job.run(|point| {
            let share_of_frames = point.frames as f64 / limits.max_frames as f64;
            let share_of_errors = point.frame_errors as f64 / limits.min_errors as f64;
            let done = share_of_frames.max(share_of_errors);
            bar.set_position((1000.0 * done) as u64);
            bar.set_message(format!(
                "{:?}: {} errors in {} frames{advice}",
                point.channel, point.frame_errors, point.frames
            ));
        });

        let results = results?;
        save_plot(&results, Chart::Cycles, &self.plot_cycles)?;
        self.emit.emit(&results)
    }
}

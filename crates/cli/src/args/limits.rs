//! When a measurement stops.

use clap::Args;
use polar_core::Channel;
use sim::ber::Limits;
use sim::{Error, Result};

use super::values::{awgn, count};

#[derive(Args)]
#[command(next_help_heading = "Error rates")]
pub struct LimitArgs {
    /// Stop a point after so many frames [default: 1e7]
    #[arg(long, value_parser = count, value_name = "COUNT")]
    max_frames: Option<u64>,
    /// Stop a point at so many frame errors; 0 never does [default: 100]
    #[arg(long, value_parser = count, value_name = "COUNT")]
    min_errors: Option<u64>,
    /// The seed of data and noise [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Threads [default: one per CPU core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_frames = self.max_frames.unwrap_or(limits.max_frames);
        limits.min_errors = match self.min_errors {
            Some(0) => u64::MAX,
            Some(errors) => errors,
            None => limits.min_errors,
        };
        limits.seed = self.seed.unwrap_or(limits.seed);
        limits.threads = self.threads.map(usize::from);
        limits
    }

    /// The channel and the limits with which `compare` and `sweep` measure an error rate, if `ebn0` is given.
    pub fn at(&self, ebn0: Option<f64>) -> Result<Option<(Channel, Limits)>> {
        let is_any_set =
            self.max_frames.is_some() || self.min_errors.is_some() || self.seed.is_some();
        if ebn0.is_none() && is_any_set {
            return Err(Error::new(
                "--max-frames, --min-errors and --seed have no effect without --ebn0; add that",
            ));
        }
        Ok(ebn0.map(|db| (awgn(db), self.limits())))
    }
}

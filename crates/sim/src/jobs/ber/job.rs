//! Runs an error-rate job, and keeps its checkpoint up to date.

use std::path::Path;
use std::time::{Duration, Instant};

use files::{Stop, bail};
use monte_carlo::{Cycles, Isa, Limits, MAX_FRAMES, Measurement, Point};
use polar_core::Channel;
use serde_json::json;

use super::results::{FORMAT, Results};
use crate::jobs::stamp::{Stamp, identity};
use crate::{Design, Result, Shard};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(2);

/// Measures the error rates of one design on one channel.
pub(crate) fn measure(design: &Design, channel: Channel, limits: Limits) -> Result<Point> {
    Ok(Job::new(std::slice::from_ref(design), &[channel], limits)
        .run(|_| {})?
        .points
        .swap_remove(0))
}

fn empty_point(design: &Design, channel: Channel) -> Result<Point> {
    let mut point = Point::new(design.name(), channel, design.code()?.payload_bits());
    if !design.source().traffic().is_own() {
        point.false_alarm_rate = Some(0.0);
        if design.architecture().crc_check.stop_early {
            point.cycles = Some(Cycles::new(Some(
                design.segments() * design.tally()?.total(),
            )));
        }
    }
    Ok(point)
}

/// A job that measures the error rates of every design on every channel. Each such pair is a *point*.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Job<'a> {
    designs: &'a [Design],
    channels: &'a [Channel],
    limits: Limits,
    /// The shard of the job to run.
    pub shard: Shard,
    /// A result file to keep up to date, and to resume from if it exists.
    pub checkpoint: Option<&'a Path>,
}

impl<'a> Job<'a> {
    /// The whole job, without a checkpoint.
    pub fn new(designs: &'a [Design], channels: &'a [Channel], limits: Limits) -> Self {
        Self {
            designs,
            channels,
            limits,
            shard: Shard::default(),
            checkpoint: None,
        }
    }

    fn start(&self) -> Result<Results> {
        let limits = self.limits;
        let threads = limits.threads.unwrap_or(1);
        if !(1..=MAX_FRAMES).contains(&limits.max_frames)
            || limits.min_errors == 0
            || !(1..=1024).contains(&threads)
        {
            bail!("use 1 to 1e15 frames, at least 1 error, and 1 to 1024 threads");
        }
        if self.shard.share().listed(&limits) > 100_000 {
            bail!(
                "a shard stops at up to 100000 errors; lower --min-errors, or raise it to --max-frames to count frames alone"
            );
        }
        if self.designs.len().saturating_mul(self.channels.len()) > 10_000 {
            bail!("a job has up to 10000 points; use fewer channels");
        }
        if let Some(isa) = limits.isa.filter(|isa| !Isa::available().contains(isa)) {
            bail!("this CPU has no {isa:?}; leave the instruction set out");
        }
        let mut points = Vec::new();
        for design in self.designs {
            for &channel in self.channels {
                channel.noise(Some(0.5)).map_err(crate::Error::new)?;
                monte_carlo::check_length(design.length())
                    .map_err(|invalid| design.explain(invalid))?;
                points.push(empty_point(design, channel)?);
            }
        }
        let designs = self
            .designs
            .iter()
            .map(identity)
            .collect::<Result<Vec<_>>>()?;
        let job = json!({"designs": designs, "channels": self.channels, "limits": limits});
        let fresh = Results {
            stamp: Stamp::new(FORMAT, self.shard, job),
            points,
        };
        match self.checkpoint.filter(|path| path.exists()) {
            Some(path) => fresh.resume(path),
            None => Ok(fresh),
        }
    }

    /// Measures every point that is not yet complete. `progress` is shown the current point several times a
    /// second.
    pub fn run(&self, mut progress: impl FnMut(&Point)) -> Result<Results> {
        let mut results = self.start()?;
        let save = |results: &Results| self.checkpoint.map_or(Ok(()), |path| results.save(path));
        save(&results)?;

        let mut saved = Instant::now();
        for index in 0..results.points.len() {
            if results.points[index].complete {
                continue;
            }
            let design = &self.designs[index / self.channels.len()];
            let channel = results.points[index].channel;
            let mut measurement =
                Measurement::new(design.setup()?, channel, self.limits, self.shard.share())?;
            while !results.points[index].complete {
                Stop::check()?;
                measurement.advance(&mut results.points[index]);
                progress(&results.points[index]);
                if saved.elapsed() >= CHECKPOINT_EVERY {
                    save(&results)?;
                    saved = Instant::now();
                }
            }
        }
        save(&results)?;
        Ok(results)
    }
}

//! Error rates by Monte Carlo.
//!
//! Frames are numbered, and each depends on the seed and its number alone. A point ends at the very
//! frame that reaches a limit, so its counts do not depend on threads, shards or interruptions.

mod isa;
mod kernel;
mod point;
mod results;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use polar_core::Channel;
use serde::{Deserialize, Serialize};
use serde_json::json;

pub use isa::Isa;
use kernel::Kernel;
pub use point::Point;
pub(crate) use results::FORMAT;
pub use results::Results;

use crate::frames::{BLOCK, MAX_FRAMES};
use crate::shard::{Stamp, identity};
use crate::{Design, Result, Shard};
use files::bail;

/// Failing frames that a result lists.
const LISTED: u64 = 100;
const CHECKPOINT_EVERY: Duration = Duration::from_secs(2);

/// Which frames to decode, and when to stop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// The seed.
    pub seed: u64,
    /// A point ends after so many frames.
    pub max_frames: u64,
    /// A point ends at so many frame errors.
    pub min_errors: u64,
    /// By default, one per core. It does not change the counts.
    #[serde(skip)]
    pub threads: Option<usize>,
    /// By default, the fastest. It does not change the counts.
    #[serde(skip)]
    pub isa: Option<Isa>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            seed: 1,
            max_frames: 10_000_000,
            min_errors: 100,
            threads: None,
            isa: None,
        }
    }
}

impl Limits {
    /// A shard cannot know where the whole reaches `min_errors`, so it lists every error up to that many.
    fn listed(&self, shard: Shard) -> u64 {
        if shard.count > 1 && self.min_errors < self.max_frames {
            self.min_errors.max(LISTED)
        } else {
            LISTED
        }
    }
}

/// Measures one point.
pub(crate) fn measure(design: &Design, channel: Channel, limits: Limits) -> Result<Point> {
    Ok(Job::new(std::slice::from_ref(design), &[channel], limits)
        .run(|_| {})?
        .points
        .swap_remove(0))
}

/// Every design at every channel.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Job<'a> {
    designs: &'a [Design],
    channels: &'a [Channel],
    limits: Limits,
    /// The part to run.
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
        if !(1..=MAX_FRAMES).contains(&limits.max_frames)
            || limits.min_errors == 0
            || limits
                .threads
                .is_some_and(|threads| !(1..=1024).contains(&threads))
        {
            bail!("use 1 to 1e15 frames, at least 1 error, and 1 to 1024 threads");
        }
        if limits.listed(self.shard) > 100_000 {
            bail!(
                "a shard stops at up to 100000 errors; lower --min-errors, or raise it to --max-frames to count frames alone"
            );
        }
        if self.designs.len().saturating_mul(self.channels.len()) > 10_000 {
            bail!("a job has up to 10000 points; use fewer channels");
        }
        let mut points = Vec::new();
        for design in self.designs {
            for &channel in self.channels {
                channel.noise(Some(0.5)).map_err(crate::Error::new)?;
                kernel::check(design)?;
                points.push(Point::new(
                    design.name(),
                    channel,
                    design.code()?.information_bits(),
                ));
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

    /// Runs what is left, and shows each point to `progress` several times a second.
    pub fn run(&self, mut progress: impl FnMut(&Point)) -> Result<Results> {
        let mut results = self.start()?;
        let save = |results: &Results| self.checkpoint.map_or(Ok(()), |path| results.save(path));
        save(&results)?;
        let isa = self
            .limits
            .isa
            .or(Isa::available().pop())
            .unwrap_or(Isa::Portable);
        let threads = self
            .limits
            .threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        tracing::debug!(?isa, threads, "measuring");
        let mut saved = Instant::now();
        for index in 0..results.points.len() {
            if results.points[index].complete {
                continue;
            }
            let design = &self.designs[index / self.channels.len()];
            let mut kernels = vec![kernel::kernel(design, results.points[index].channel, isa)?];
            let chunk = BLOCK * ((1 << 12) / design.length().get()).max(1);
            let mut chunks = 1;
            while !results.points[index].complete {
                let began = Instant::now();
                while kernels.len() < threads.min(chunks) {
                    kernels.push(kernels[0].duplicate());
                }
                self.round(&mut results.points[index], &mut kernels, chunk, chunks);
                // Rounds grow until waiting for their last chunk costs little.
                if began.elapsed() < Duration::from_millis(50) || chunks < threads {
                    chunks = (2 * chunks).min(1 << 16);
                }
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

    /// Decodes this shard's next `chunks` chunks of `size` frames, and counts them in order.
    fn round(&self, point: &mut Point, kernels: &mut [Box<dyn Kernel>], size: u64, chunks: usize) {
        let Limits {
            seed,
            max_frames,
            min_errors,
            ..
        } = self.limits;
        let first = point.position.div_ceil(size);
        let first = first
            + (self.shard.index - 1 + self.shard.count - first % self.shard.count)
                % self.shard.count;
        let starts = (first..)
            .step_by(self.shard.count as usize)
            .map(|chunk| chunk * size)
            .take_while(|&start| start < max_frames);
        let ranges: Vec<_> = starts
            .take(chunks)
            .map(|start| start..max_frames.min(start + size))
            .collect();

        let next = AtomicUsize::new(0);
        let work = |kernel: &mut Box<dyn Kernel>| {
            let mut failures = Vec::new();
            while let Some(range) = ranges.get(next.fetch_add(1, Ordering::Relaxed)) {
                for start in range.clone().step_by(BLOCK as usize) {
                    if let Some(errors) = kernel.block(seed, start / BLOCK) {
                        failures.extend(
                            (start + 1..=range.end)
                                .zip(errors)
                                .filter(|&(_, bits)| bits > 0),
                        );
                    }
                }
            }
            failures
        };
        let mut failures: Vec<(u64, u32)> = std::thread::scope(|scope| {
            let (own, others) = kernels.split_at_mut(1);
            let others: Vec<_> = others
                .iter_mut()
                .map(|kernel| scope.spawn(|| work(kernel)))
                .collect();
            let own = work(&mut own[0]);
            own.into_iter()
                .chain(others.into_iter().flat_map(|other| {
                    other
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }))
                .collect()
        });
        failures.sort_unstable();
        failures.truncate(
            min_errors
                .saturating_sub(point.frame_errors)
                .try_into()
                .unwrap_or(usize::MAX),
        );
        failures
            .iter()
            .for_each(|&failure| point.fail(failure, self.limits.listed(self.shard)));

        let reached = point.frame_errors >= min_errors;
        point.position = if reached {
            failures.last().map(|failure| failure.0)
        } else {
            ranges.last().map(|range| range.end)
        }
        .unwrap_or(max_frames);
        point.frames += ranges
            .iter()
            .map(|range| range.end.min(point.position).saturating_sub(range.start))
            .sum::<u64>();
        point.complete = reached || point.position >= max_frames;
        point.estimate();
    }
}

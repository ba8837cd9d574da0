//! The measurement of one point, in rounds that the threads share.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use polar_core::{Channel, Invalid};

use crate::isa::Isa;
use crate::kernel::{Kernel, kernel};
use crate::lanes::BLOCK;
use crate::limits::{Limits, Share};
use crate::point::Point;
use crate::setup::Setup;

/// A batch, which is a thread's unit of work, has about so many blocks × N.
const BATCH_WORK: u64 = 1 << 12;
/// Rounds grow until they take this long, so that waiting for their last batch costs little.
const ROUND_TIME: Duration = Duration::from_millis(50);
const MAX_ROUND_BATCHES: usize = 1 << 16;

/// Decodes the frames of one design at one channel.
pub struct Measurement {
    limits: Limits,
    share: Share,
    threads: usize,
    /// One for each thread that has had work so far.
    kernels: Vec<Box<dyn Kernel>>,
    batch_frames: u64,
    round_batches: usize,
}

impl Measurement {
    /// Builds the decoder. `limits.isa` must be one of [`Isa::available`].
    pub fn new(
        setup: Setup,
        channel: Channel,
        limits: Limits,
        share: Share,
    ) -> Result<Self, Invalid> {
        let isa = limits.isa.unwrap_or_else(Isa::fastest);
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = limits.threads.unwrap_or_else(cores);
        tracing::debug!(?isa, threads, "measuring");
        Ok(Self {
            limits,
            share,
            threads,
            kernels: vec![kernel(setup, channel, isa)?],
            batch_frames: BLOCK * (BATCH_WORK / setup.code.length().get()).max(1),
            round_batches: 1,
        })
    }

    /// Decodes the next round of frames, which takes a fraction of a second, and counts them.
    pub fn advance(&mut self, point: &mut Point) {
        let began = Instant::now();
        while self.kernels.len() < self.threads.min(self.round_batches) {
            self.kernels.push(self.kernels[0].duplicate());
        }
        let batches = self.next_batches(point.position);
        let failures = self.decode(&batches);
        self.count(&batches, failures, point);
        if began.elapsed() < ROUND_TIME || self.round_batches < self.threads {
            self.round_batches = (2 * self.round_batches).min(MAX_ROUND_BATCHES);
        }
    }

    /// This share's batches of the next round, as ranges of frame indices from 0.
    fn next_batches(&self, position: u64) -> Vec<Range<u64>> {
        let Share { turn, parts } = self.share;
        let next = position.div_ceil(self.batch_frames);
        let mut batch = next + (turn + parts - next % parts) % parts;
        let mut batches = Vec::new();
        while batches.len() < self.round_batches {
            let start = batch * self.batch_frames;
            if start >= self.limits.max_frames {
                break;
            }
            batches.push(start..self.limits.max_frames.min(start + self.batch_frames));
            batch += parts;
        }
        batches
    }

    /// The number and the bit errors of each failing frame, in order.
    fn decode(&mut self, batches: &[Range<u64>]) -> Vec<(u64, u32)> {
        let seed = self.limits.seed;
        let next = AtomicUsize::new(0);
        let work = |kernel: &mut Box<dyn Kernel>| {
            let mut failures = Vec::new();
            while let Some(batch) = batches.get(next.fetch_add(1, Ordering::Relaxed)) {
                for start in batch.clone().step_by(BLOCK as usize) {
                    if let Some(errors) = kernel.block(seed, start / BLOCK) {
                        let frames = (start + 1..=batch.end).zip(errors);
                        failures.extend(frames.filter(|&(_, bit_errors)| bit_errors > 0));
                    }
                }
            }
            failures
        };
        let (own, others) = self.kernels.split_at_mut(1);
        let mut failures = std::thread::scope(|scope| {
            let mut helpers = Vec::new();
            for kernel in others {
                helpers.push(scope.spawn(|| work(kernel)));
            }
            let mut failures = work(&mut own[0]);
            for helper in helpers {
                match helper.join() {
                    Ok(theirs) => failures.extend(theirs),
                    Err(panic) => std::panic::resume_unwind(panic),
                }
            }
            failures
        });
        failures.sort_unstable();
        failures
    }

    /// Counts the frames up to the one that reaches a limit.
    fn count(&self, batches: &[Range<u64>], failures: Vec<(u64, u32)>, point: &mut Point) {
        let limits = &self.limits;
        point.position = batches.last().map_or(limits.max_frames, |batch| batch.end);
        for (frame, bit_errors) in failures {
            point.fail(frame, bit_errors, self.share.listed(limits));
            if point.frame_errors >= limits.min_errors {
                point.position = frame;
                break;
            }
        }
        for batch in batches {
            point.frames += batch.end.min(point.position).saturating_sub(batch.start);
        }
        point.complete =
            point.frame_errors >= limits.min_errors || point.position >= limits.max_frames;
        point.estimate();
    }
}

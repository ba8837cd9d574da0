//! The measurement of one point, in rounds that the threads share.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use polar_core::{BlockLength, Channel, Invalid};

use super::limits::{Limits, Share};
use super::point::Point;
use crate::decoders::{Kernel, Outcome, Stepped, WholeFrames, lane_kernel};
use crate::setup::Setup;
use crate::simd::{BLOCK, Isa};

/// The size of a batch, which is a thread's unit of work. A batch has about this many blocks × N × L.
const BATCH_WORK: u64 = 1 << 12;
/// Rounds grow until they take this long, so that waiting for their last batch costs little.
const ROUND_TIME: Duration = Duration::from_millis(50);
const MAX_ROUND_BATCHES: usize = 1 << 16;

const MAX_LOG2: u8 = 20;

/// Refuses a code whose lanes would not fit in memory.
pub fn check_length(length: BlockLength) -> Result<(), Invalid> {
    let message = format!("error rates are measured up to N = 2^{MAX_LOG2}; lower the length");
    Invalid::unless(length.log2() <= MAX_LOG2, "code.length", message)
}

/// Decodes the frames of one design at one channel.
pub struct Measurement<'a> {
    counts_cycles: bool,
    has_crc: bool,
    limits: Limits,
    share: Share,
    threads: usize,
    /// A kernel for each thread that has had work so far.
    kernels: Vec<Box<dyn Kernel<'a> + 'a>>,
    batch_frames: u64,
    round_batches: usize,
}

impl<'a> Measurement<'a> {
    /// Builds the decoder. `limits.isa` must be one of [`Isa::available`].
    pub fn new(
        setup: Setup<'a>,
        channel: Channel,
        limits: Limits,
        share: Share,
    ) -> Result<Self, Invalid> {
        let isa = limits.isa.unwrap_or_else(Isa::fastest);
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = limits.threads.unwrap_or_else(cores);
        tracing::debug!(?isa, threads, "measuring");
        let fits_in_a_row = setup.core.architecture.paths() as u64 <= BLOCK;
        let mut kernel: Box<dyn Kernel<'a> + 'a> = if fits_in_a_row {
            lane_kernel(setup, channel, isa)?
        } else {
            Box::new(Stepped::new(setup, channel, limits.seed)?)
        };
        if setup.has_paths_or_checks() {
            kernel = Box::new(WholeFrames::new(setup, kernel));
        }
        let length = setup.code.length().get();
        let paths = setup.core.architecture.paths() as u64;
        let batch_blocks = (BATCH_WORK / length / paths).max(1);
        Ok(Self {
            // The cycles of overlapping frames depend on each other, and not on the noise.
            counts_cycles: setup.has_paths_or_checks()
                && setup.core.architecture.in_flight.is_none(),
            has_crc: setup.code.outer().is_some_and(|outer| outer.has_crc()),
            limits,
            share,
            threads,
            kernels: vec![kernel],
            batch_frames: BLOCK * batch_blocks,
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
        let outcomes = self.decode(&batches);
        self.count(&batches, outcomes, point);
        if began.elapsed() < ROUND_TIME || self.round_batches < self.threads {
            self.round_batches = (2 * self.round_batches).min(MAX_ROUND_BATCHES);
        }
    }

    /// This share's batches of the next round, as ranges of frame indices from 0.
    fn next_batches(&self, position: u64) -> Vec<Range<u64>> {
        let Share { turn, parts } = self.share;
        let next = position.div_ceil(self.batch_frames);
        let batches_until_turn = (turn + parts - next % parts) % parts;
        let mut batch = next + batches_until_turn;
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

    /// Decodes the batches on all threads, and returns the outcomes in the order of their frames.
    fn decode(&mut self, batches: &[Range<u64>]) -> Vec<Outcome> {
        let seed = self.limits.seed;
        let next = AtomicUsize::new(0);
        let work = |kernel: &mut Box<dyn Kernel<'a> + 'a>| {
            let mut outcomes = Vec::new();
            while let Some(batch) = batches.get(next.fetch_add(1, Ordering::Relaxed)) {
                for start in batch.clone().step_by(BLOCK as usize) {
                    kernel.block(seed, start / BLOCK, &mut outcomes);
                }
                while outcomes
                    .pop_if(|outcome| outcome.frame > batch.end)
                    .is_some()
                {}
            }
            outcomes
        };
        let (own, others) = self.kernels.split_at_mut(1);
        let mut outcomes = std::thread::scope(|scope| {
            let mut helpers = Vec::new();
            for kernel in others {
                helpers.push(scope.spawn(|| work(kernel)));
            }
            let mut outcomes = work(&mut own[0]);
            for helper in helpers {
                match helper.join() {
                    Ok(theirs) => outcomes.extend(theirs),
                    Err(panic) => std::panic::resume_unwind(panic),
                }
            }
            outcomes
        });
        outcomes.sort_by_key(|outcome| outcome.frame);
        outcomes
    }

    /// Counts the frames up to the one that reaches a limit.
    fn count(&self, batches: &[Range<u64>], outcomes: Vec<Outcome>, point: &mut Point) {
        let limits = &self.limits;
        point.position = batches.last().map_or(limits.max_frames, |batch| batch.end);
        if self.has_crc {
            point.undetected_errors.get_or_insert(0);
        }
        for Outcome {
            frame,
            bit_errors,
            crc_passed,
            cycles,
        } in outcomes
        {
            if self.counts_cycles {
                point.cycles.get_or_insert_default().add(cycles, 1);
            }
            if bit_errors == 0 {
                continue;
            }
            point.fail(frame, bit_errors, self.share.listed(limits));
            if self.has_crc && crc_passed {
                point.miss(frame);
            }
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

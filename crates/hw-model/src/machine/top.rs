//! The controller and the data path, stepped together.

use std::panic::AssertUnwindSafe;

use polar_core::{Code, FLOAT_LIMIT, FixedPoint, Invalid, LlrFormat, Tie};

use super::datapath::{AnyDatapath, PassStart, build_datapath};
use super::tape::Tape;
use crate::timing::Rules;
use crate::{Architecture, Core, Fault, Listener, Overflows, Program, Turn};

/// The greatest L × N that is stepped. Each bit of each path takes about 30 bytes.
const MAX_PATH_BITS: u64 = 1 << 27;

/// The decoder with one size of list. An adaptive decoder has one of these for each of its sizes.
#[derive(Debug)]
struct PassMachine<'a> {
    tape: Tape<'a>,
    /// A data path is plain data, but a trait object hides that. The wrapper keeps [`Machine`] unwind-safe.
    datapath: AssertUnwindSafe<Box<dyn AnyDatapath>>,
}

impl<'a> PassMachine<'a> {
    fn new(
        code: &'a Code,
        architecture: &Architecture,
        llr: LlrFormat,
        tie: Tie,
    ) -> Result<Self, Invalid> {
        let rules = Rules::new(architecture, code.length())?;
        let policy = architecture.policy(code.length())?;
        let datapath = build_datapath(llr, tie, code, &rules, &policy)?;
        Ok(Self {
            tape: Tape::new(rules, Program::new(code, &policy)),
            datapath: AssertUnwindSafe(datapath),
        })
    }

    fn begin(&mut self, llrs: &[f64], start: PassStart) {
        self.datapath.begin(llrs, start);
        self.tape.rewind();
    }

    /// Runs to the end of `last_cycle`, and says whether the pass has more cycles.
    fn run_to(
        &mut self,
        last_cycle: u64,
        listener: &mut Option<&mut dyn Listener>,
    ) -> Result<bool, Fault> {
        loop {
            let pending = self.tape.pending()?;
            let waiting = pending.actions.len();
            if waiting == 0 {
                return Ok(false);
            }
            let taken = self.datapath.run(&pending, last_cycle, listener);
            self.tape.advance(taken);
            if self.datapath.has_stopped() {
                return Ok(false);
            }
            if taken < waiting {
                return Ok(true);
            }
        }
    }
}

/// A bit-true decoder that is stepped one clock edge at a time.
#[derive(Debug)]
pub struct Machine<'a> {
    /// One decoder for each size of list, in the order in which they are used.
    decoders: Vec<PassMachine<'a>>,
    /// How many passes each of those decoders may make over one frame. Only flips make it more than 1.
    attempts: u32,
    /// The format of the LLRs, unless they are floating point.
    fixed: Option<FixedPoint>,
    has_crc: bool,
    /// The channel LLRs, kept for another pass. It is `None` if the decoder never retries.
    kept_llrs: Option<Vec<f64>>,
    /// The index of the decoder that makes the present pass.
    active: usize,
    /// How many passes that decoder has made before the present one.
    attempt: u32,
    /// Whether the output has the right CRC, or there is no CRC. It is `None` until the frame is decoded.
    crc_is_right: Option<bool>,
}

impl Core {
    /// The machine of this core, with the program and the frozen bits of `code`.
    pub fn machine<'a>(&self, code: &'a Code) -> Result<Machine<'a>, Invalid> {
        Machine::new(code, &self.architecture, self.llr, self.tie)
    }
}

impl<'a> Machine<'a> {
    /// Builds the decoder of `code`.
    pub fn new(
        code: &'a Code,
        architecture: &Architecture,
        llr: LlrFormat,
        tie: Tie,
    ) -> Result<Self, Invalid> {
        architecture.validate_for(code)?;
        architecture.validate_with(llr)?;
        let path_bits = architecture.paths() as u64 * code.length().get();
        Invalid::unless(
            path_bits <= MAX_PATH_BITS,
            "list.size",
            "L × N is stepped up to 2^27; lower either, or ask only for the latency",
        )?;
        let mut decoders = Vec::new();
        for of_pass in architecture.passes() {
            decoders.push(PassMachine::new(code, &of_pass, llr, tie)?);
        }
        let retries = architecture.crc_check.retry.is_some();
        Ok(Self {
            decoders,
            attempts: architecture.attempts(),
            fixed: llr.fixed_point()?,
            has_crc: code.outer().is_some_and(|outer| outer.has_crc()),
            kept_llrs: retries.then(|| vec![0.0; code.length().get() as usize]),
            active: 0,
            attempt: 0,
            crc_is_right: None,
        })
    }

    /// The data path of the present pass.
    fn datapath(&self) -> &dyn AnyDatapath {
        self.decoders[self.active].datapath.as_ref()
    }

    /// Whether the channel memory can hold every one of `llrs`.
    fn can_hold(&self, llrs: &[f64]) -> bool {
        let Some(fixed) = self.fixed else {
            return all(llrs, |llr| llr.abs() <= FLOAT_LIMIT);
        };
        let (least, most) = fixed.channel_range();
        let is_in_range = |llr: f64| (llr >= least.into()) & (llr <= most.into());
        all(llrs, |llr| is_whole(llr) & is_in_range(llr))
    }

    /// Gives the frames that are loaded from now on only the PEs that `turn` has.
    /// Until this is called, a frame has all the PEs.
    pub fn take_turn(&mut self, turn: &Turn) {
        self.decoders[0].tape.share_pes(&turn.pes_taken);
    }

    /// Starts a frame. A fixed-point machine takes whole numbers in its channel range.
    pub fn load(&mut self, llrs: &[f64]) -> Result<(), Fault> {
        let length = self.bits().len();
        if llrs.len() != length || !self.can_hold(llrs) {
            return Err(Fault::BadFrame(length));
        }
        if let Some(kept) = &mut self.kept_llrs {
            kept.copy_from_slice(llrs);
        }
        self.active = 0;
        self.attempt = 0;
        self.crc_is_right = None;
        if self.datapath().overflows().is_some() {
            // The counts of the frame before are dropped.
            self.count_overflows();
        }
        self.decoders[0].begin(llrs, PassStart::default());
        Ok(())
    }

    /// Runs one cycle, and says whether more remain. A program without cycles ends in the first call.
    pub fn tick(&mut self, listener: Option<&mut dyn Listener>) -> Result<bool, Fault> {
        self.run_to(self.cycle() + 1, listener)
    }

    /// Loads a frame, ticks until it is decoded, and returns the number of cycles.
    pub fn decode(
        &mut self,
        llrs: &[f64],
        listener: Option<&mut dyn Listener>,
    ) -> Result<u64, Fault> {
        self.load(llrs)?;
        self.run_to(u64::MAX, listener)?;
        Ok(self.cycle())
    }

    /// Runs to the end of `last_cycle`, and says whether more cycles remain.
    fn run_to(
        &mut self,
        last_cycle: u64,
        mut listener: Option<&mut dyn Listener>,
    ) -> Result<bool, Fault> {
        while self.crc_is_right.is_none() {
            let decoder = &mut self.decoders[self.active];
            let has_more_cycles = decoder.run_to(last_cycle, &mut listener)?;
            if has_more_cycles {
                return Ok(true);
            }
            if decoder.datapath.conclude() {
                self.crc_is_right = Some(true);
            } else if !self.begin_another_pass() {
                self.crc_is_right = Some(false);
            }
        }
        Ok(false)
    }

    /// Begins the next pass over the frame, and says whether there is one.
    fn begin_another_pass(&mut self) -> bool {
        let cycles_before = self.cycle();
        let Some(llrs) = &self.kept_llrs else {
            return false;
        };
        if self.attempt + 1 < self.attempts {
            self.attempt += 1;
        } else if self.active + 1 < self.decoders.len() {
            self.active += 1;
        } else {
            return false;
        }
        let start = PassStart {
            is_retry: true,
            attempt: self.attempt,
            cycles_before,
        };
        self.decoders[self.active].begin(llrs, start);
        true
    }

    /// The cycles that have run since the frame was loaded.
    pub fn cycle(&self) -> u64 {
        self.datapath().cycle()
    }

    /// All N bits of u, once the frame is decoded. They are all 0 if the decode stopped early.
    pub fn bits(&self) -> &[u8] {
        self.datapath().bits()
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub fn codeword(&self) -> &[u8] {
        self.datapath().codeword()
    }

    /// Whether the output has the right CRC. It is `None` until the frame is decoded, and for a
    /// code without a CRC.
    pub fn crc_passed(&self) -> Option<bool> {
        if self.has_crc {
            self.crc_is_right
        } else {
            None
        }
    }

    /// Whether the last pass ended early, so that there is no output.
    pub fn has_stopped(&self) -> bool {
        self.datapath().has_stopped()
    }

    /// From now on, counts the results of f and g that do not fit. Counting slows the machine a little.
    pub fn count_overflows(&mut self) {
        for decoder in &mut self.decoders {
            decoder.datapath.count_overflows();
        }
    }

    /// The overflows at each stage, summed over all paths and passes since the frame was loaded.
    /// The list is empty unless [`Self::count_overflows`] has been called.
    pub fn overflows(&self) -> Vec<Overflows> {
        let mut totals = Vec::new();
        for decoder in &self.decoders {
            let by_stage = decoder.datapath.overflows().unwrap_or_default();
            totals.resize(by_stage.len(), Overflows::default());
            for (total, &counts) in totals.iter_mut().zip(by_stage) {
                *total += counts;
            }
        }
        totals
    }

    /// How many passes over the frame have begun.
    pub fn passes(&self) -> u32 {
        self.active as u32 + self.attempt + 1
    }

    /// The metric of each slot, once the frame is decoded. The metric of an empty slot is infinite.
    /// A pass without a list has no metrics.
    pub fn metrics(&self) -> &[f64] {
        self.datapath().metrics()
    }
}

/// Whether `test` holds for every LLR. It has no early exit, so that the loop vectorises.
fn all(llrs: &[f64], test: impl Fn(f64) -> bool) -> bool {
    llrs.iter().fold(true, |so_far, &llr| so_far & test(llr))
}

/// Whether a small number has no fraction. Unlike `f64::round`, this vectorises on every CPU.
fn is_whole(number: f64) -> bool {
    // From 2^52 up, a double has no bits left for a fraction, so adding this rounds to a whole number.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    number + ROUNDER - ROUNDER == number
}

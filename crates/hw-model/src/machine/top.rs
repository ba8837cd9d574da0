//! The controller and the data path, stepped together.

use polar_core::{
    Clipping, Code, Exact, FLOAT_LIMIT, FixedPoint, Invalid, LlrFormat, MinSum, SignMagnitudePe,
    Tie,
};

use super::datapath::Datapath;
use super::tape::Tape;
use crate::timing::Rules;
use crate::{Architecture, Fault, Listener, Overflows, Program, Turn};

/// Each bit of each path takes about 30 bytes.
const MAX_PATH_BITS: u64 = 1 << 27;

/// The data path, in whichever arithmetic the config names.
#[derive(Debug)]
enum AnyDatapath<'a> {
    Float(Datapath<'a, MinSum>),
    Exact(Datapath<'a, Exact>),
    Fixed(Datapath<'a, FixedPoint>),
    Clipping(Datapath<'a, Clipping<i32>>),
    SignMagnitude(Datapath<'a, SignMagnitudePe>),
}

macro_rules! with_datapath {
    ($any:expr, $datapath:ident => $body:expr) => {
        match $any {
            AnyDatapath::Float($datapath) => $body,
            AnyDatapath::Exact($datapath) => $body,
            AnyDatapath::Fixed($datapath) => $body,
            AnyDatapath::Clipping($datapath) => $body,
            AnyDatapath::SignMagnitude($datapath) => $body,
        }
    };
}

/// The decoder as it is in one pass.
#[derive(Debug)]
struct PassMachine<'a> {
    tape: Tape<'a>,
    datapath: AnyDatapath<'a>,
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
        let fixed = llr.fixed_point()?;
        let datapath = if let Some(clipping) = fixed.and_then(Clipping::<i32>::of) {
            AnyDatapath::Clipping(Datapath::new(clipping, tie, code, &rules, &policy)?)
        } else if let Some(pe) = fixed.and_then(SignMagnitudePe::of) {
            AnyDatapath::SignMagnitude(Datapath::new(pe, tie, code, &rules, &policy)?)
        } else if let Some(fixed) = fixed {
            AnyDatapath::Fixed(Datapath::new(fixed, tie, code, &rules, &policy)?)
        } else if llr == LlrFormat::Exact {
            AnyDatapath::Exact(Datapath::new(Exact, tie, code, &rules, &policy)?)
        } else {
            AnyDatapath::Float(Datapath::new(MinSum, tie, code, &rules, &policy)?)
        };
        Ok(Self {
            tape: Tape::new(rules, Program::new(code, &policy)),
            datapath,
        })
    }

    fn begin(&mut self, llrs: &[f64], attempt: u32, cycles_before: Option<u64>) {
        with_datapath!(&mut self.datapath, datapath => datapath.begin(llrs, attempt, cycles_before));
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
            let steps = pending.steps.len();
            if steps == 0 {
                return Ok(false);
            }
            let done = with_datapath!(&mut self.datapath, datapath => datapath.run(&pending, last_cycle, listener));
            self.tape.advance(done);
            if with_datapath!(&self.datapath, datapath => datapath.has_stopped) {
                return Ok(false);
            }
            if done < steps {
                return Ok(true);
            }
        }
    }
}

/// A bit-true decoder that is stepped one clock edge at a time.
#[derive(Debug)]
pub struct Machine<'a> {
    passes: Vec<PassMachine<'a>>,
    /// Of each pass.
    attempts: u32,
    fixed: Option<FixedPoint>,
    has_crc: bool,
    /// The LLRs, if the frame may be decoded again.
    frame: Vec<f64>,
    pass: usize,
    attempt: u32,
    /// Whether the CRC passes, or there is none. It is `None` until the frame is decoded.
    verdict: Option<bool>,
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
        let fits = architecture.paths() as u64 * code.length().get() <= MAX_PATH_BITS;
        Invalid::unless(
            fits,
            "list.size",
            "L × N is stepped up to 2^27; lower either, or ask only for the latency",
        )?;
        let mut passes = Vec::new();
        for pass in architecture.passes() {
            passes.push(PassMachine::new(code, &pass, llr, tie)?);
        }
        let kept_llrs = architecture
            .crc_check
            .retry
            .map_or(0, |_| code.length().get());
        Ok(Self {
            passes,
            attempts: architecture.attempts(),
            fixed: llr.fixed_point()?,
            has_crc: code.outer().is_some_and(|outer| outer.has_crc()),
            frame: vec![0.0; kept_llrs as usize],
            pass: 0,
            attempt: 0,
            verdict: None,
        })
    }

    fn datapath(&self) -> &AnyDatapath<'a> {
        &self.passes[self.pass].datapath
    }

    /// Whether the channel memory can hold every one of `llrs`.
    fn holds(&self, llrs: &[f64]) -> bool {
        // Without an early exit, the loops vectorise.
        let Some((least, most)) = self.fixed.map(FixedPoint::channel_range) else {
            return llrs
                .iter()
                .fold(true, |all, llr| all & (llr.abs() <= FLOAT_LIMIT));
        };
        // Adding this rounds to a whole number.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let fits = |llr: f64| {
            let is_whole = llr + ROUNDER - ROUNDER == llr;
            is_whole & (llr >= least.into()) & (llr <= most.into())
        };
        llrs.iter().fold(true, |all, &llr| all & fits(llr))
    }

    /// The frames that are loaded from now on get only the PEs that this turn has. At first, a frame has them all.
    pub fn take_turn(&mut self, turn: &Turn) {
        self.passes[0].tape.share_pes(&turn.pes_taken);
    }

    /// Starts a frame. A fixed-point machine takes whole numbers in its channel range.
    pub fn load(&mut self, llrs: &[f64]) -> Result<(), Fault> {
        if llrs.len() != self.bits().len() || !self.holds(llrs) {
            return Err(Fault::BadFrame(self.bits().len()));
        }
        if !self.frame.is_empty() {
            self.frame.copy_from_slice(llrs);
        }
        self.pass = 0;
        self.attempt = 0;
        self.verdict = None;
        for pass in &mut self.passes {
            if let Some(counter) =
                with_datapath!(&mut pass.datapath, datapath => &mut datapath.overflows)
            {
                counter.by_stage.fill(Overflows::default());
            }
        }
        self.passes[0].begin(llrs, 0, None);
        Ok(())
    }

    /// Runs one cycle, and says whether more remain. A program without cycles ends in its first call.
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
        while self.verdict.is_none() {
            let pass = &mut self.passes[self.pass];
            if pass.run_to(last_cycle, &mut listener)? {
                return Ok(true);
            }
            let passes_crc = with_datapath!(&mut pass.datapath, datapath => datapath.conclude());
            if passes_crc || !self.retry() {
                self.verdict = Some(passes_crc);
            }
        }
        Ok(false)
    }

    /// Begins the next attempt or pass, and says whether there is one.
    fn retry(&mut self) -> bool {
        let cycles = self.cycle();
        if self.attempt + 1 < self.attempts {
            self.attempt += 1;
        } else if self.pass + 1 < self.passes.len() {
            self.pass += 1;
        } else {
            return false;
        }
        self.passes[self.pass].begin(&self.frame, self.attempt, Some(cycles));
        true
    }

    /// The cycles run since the frame was loaded.
    pub fn cycle(&self) -> u64 {
        with_datapath!(self.datapath(), datapath => datapath.cycle)
    }

    /// All N bits of u, once the frame is decoded. They are all 0 if it stopped early.
    pub fn bits(&self) -> &[u8] {
        with_datapath!(self.datapath(), datapath => &datapath.bits)
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub fn codeword(&self) -> &[u8] {
        with_datapath!(self.datapath(), datapath => datapath.codeword())
    }

    /// Whether the output passes the CRC, once the frame is decoded and if the code has one.
    pub fn crc_passed(&self) -> Option<bool> {
        self.verdict.filter(|_| self.has_crc)
    }

    /// Whether the last pass ended early, so that there is no output.
    pub fn has_stopped(&self) -> bool {
        with_datapath!(self.datapath(), datapath => datapath.has_stopped)
    }

    /// From now on, counts the results that do not fit. That slows it a little.
    pub fn count_overflows(&mut self) {
        for pass in &mut self.passes {
            with_datapath!(&mut pass.datapath, datapath => datapath.count_overflows());
        }
    }

    /// By stage, over all paths and passes since the frame was loaded. It is empty unless they are counted.
    pub fn overflows(&self) -> Vec<Overflows> {
        let mut totals = Vec::new();
        for pass in &self.passes {
            if let Some(counter) = with_datapath!(&pass.datapath, datapath => &datapath.overflows) {
                totals.resize(counter.by_stage.len(), Overflows::default());
                for (total, &counts) in totals.iter_mut().zip(&counter.by_stage) {
                    *total += counts;
                }
            }
        }
        totals
    }

    /// How many passes and attempts have begun.
    pub fn passes(&self) -> u32 {
        self.pass as u32 + self.attempt + 1
    }

    /// The metric of each slot, once the frame is decoded. An empty slot's is infinite, and a pass
    /// without a list has none.
    pub fn metrics(&self) -> &[f64] {
        with_datapath!(self.datapath(), datapath => datapath.metrics())
    }
}

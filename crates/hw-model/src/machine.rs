//! The controller and the data path, stepped together.

use polar_core::{Clipping, Code, Exact, FLOAT_LIMIT, FixedPoint, Invalid, LlrFormat, MinSum, Tie};

use crate::datapath::Datapath;
use crate::tape::Tape;
use crate::timing::Rules;
use crate::{Architecture, Fault, Listener, Program};

/// The data path, in whichever arithmetic the config names.
#[derive(Debug)]
enum AnyDatapath {
    Float(Datapath<MinSum>),
    Exact(Datapath<Exact>),
    Fixed(Datapath<FixedPoint>),
    Clipping(Datapath<Clipping<i32>>),
}

macro_rules! with_datapath {
    ($any:expr, $datapath:ident => $body:expr) => {
        match $any {
            AnyDatapath::Float($datapath) => $body,
            AnyDatapath::Exact($datapath) => $body,
            AnyDatapath::Fixed($datapath) => $body,
            AnyDatapath::Clipping($datapath) => $body,
        }
    };
}

/// A bit-true decoder that is stepped one clock edge at a time.
#[derive(Debug)]
pub struct Machine<'a> {
    tape: Tape<'a>,
    datapath: AnyDatapath,
    fixed: Option<FixedPoint>,
}

impl<'a> Machine<'a> {
    /// Builds the decoder of `code`.
    pub fn new(
        code: &'a Code,
        architecture: &Architecture,
        llr: LlrFormat,
        tie: Tie,
    ) -> Result<Self, Invalid> {
        let rules = Rules::new(architecture, code.length())?;
        let policy = architecture.policy(code.length())?;
        let frozen = code.frozen()?;
        let fixed = llr.fixed_point()?;
        let layout = &rules.layout;
        let precompute = policy.precompute;
        let datapath = if let Some(clipping) = fixed.and_then(Clipping::<i32>::of) {
            AnyDatapath::Clipping(Datapath::new(clipping, tie, layout, frozen, precompute))
        } else if let Some(fixed) = fixed {
            AnyDatapath::Fixed(Datapath::new(fixed, tie, layout, frozen, precompute))
        } else if llr == LlrFormat::Exact {
            AnyDatapath::Exact(Datapath::new(Exact, tie, layout, frozen, precompute))
        } else {
            AnyDatapath::Float(Datapath::new(MinSum, tie, layout, frozen, precompute))
        };
        Ok(Self {
            tape: Tape::new(rules, Program::new(code, &policy)),
            datapath,
            fixed,
        })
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

    /// Starts a frame. A fixed-point machine takes whole numbers in its channel range.
    pub fn load(&mut self, llrs: &[f64]) -> Result<(), Fault> {
        if llrs.len() != self.bits().len() || !self.holds(llrs) {
            return Err(Fault::BadFrame(self.bits().len()));
        }
        with_datapath!(&mut self.datapath, datapath => datapath.load(llrs));
        self.tape.rewind();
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
        loop {
            let pending = self.tape.pending()?;
            let steps = pending.steps.len();
            if steps == 0 {
                return Ok(false);
            }
            let done = with_datapath!(&mut self.datapath, datapath => {
            datapath.run(&pending, last_cycle, &mut listener)
            });
            self.tape.advance(done);
            if done < steps {
                return Ok(true);
            }
        }
    }

    /// The cycles run since the frame was loaded.
    pub fn cycle(&self) -> u64 {
        with_datapath!(&self.datapath, datapath => datapath.cycle)
    }

    /// All N bits of u, once the frame is decoded.
    pub fn bits(&self) -> &[u8] {
        with_datapath!(&self.datapath, datapath => &datapath.bits)
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub fn codeword(&self) -> &[u8] {
        with_datapath!(&self.datapath, datapath => datapath.codeword())
    }
}

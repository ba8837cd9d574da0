//! The controller and the data path, stepped together.

use polar_core::{Code, Exact, FLOAT_LIMIT, FixedPoint, Invalid, LlrFormat, MinSum, Tie};

use crate::blocks::{Controller, Unroller};
use crate::datapath::Datapath;
use crate::event::{Listen, Nobody};
use crate::timing::Rules;
use crate::{Architecture, Fault, Listener, Program};

/// The data path, in whichever arithmetic the config names.
#[derive(Debug)]
enum AnyDatapath {
    Float(Datapath<MinSum>),
    Exact(Datapath<Exact>),
    Fixed(Datapath<FixedPoint>),
}

macro_rules! with_datapath {
    ($any:expr, $datapath:ident => $body:expr) => {
        match $any {
            AnyDatapath::Float($datapath) => $body,
            AnyDatapath::Exact($datapath) => $body,
            AnyDatapath::Fixed($datapath) => $body,
        }
    };
}

/// A bit-true decoder that is stepped one clock edge at a time.
#[derive(Debug)]
pub struct Machine<'a> {
    controller: Controller<'a>,
    datapath: AnyDatapath,
    fixed: Option<FixedPoint>,
    root_is_merged: bool,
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
        let datapath = match fixed {
            Some(fixed) => AnyDatapath::Fixed(Datapath::new(fixed, tie, &rules, frozen, &policy)),
            None if llr == LlrFormat::Exact => {
                AnyDatapath::Exact(Datapath::new(Exact, tie, &rules, frozen, &policy))
            }
            None => AnyDatapath::Float(Datapath::new(MinSum, tie, &rules, frozen, &policy)),
        };
        let program = Program::new(code, &policy);
        let root_is_merged = program.clone().next().is_some_and(|first| first.merged);
        let mut machine = Self {
            controller: Controller::new(Unroller::new(rules, program)),
            datapath,
            fixed,
            root_is_merged,
        };
        machine.reset(&vec![0.0; machine.bits().len()]);
        Ok(machine)
    }

    fn reset(&mut self, llrs: &[f64]) {
        with_datapath!(&mut self.datapath, datapath => datapath.load(llrs, self.root_is_merged));
        self.controller.restart();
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
        self.reset(llrs);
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
        listener: Option<&mut dyn Listener>,
    ) -> Result<bool, Fault> {
        match listener {
            Some(mut listener) => self.run_telling(last_cycle, &mut listener),
            None => self.run_telling(last_cycle, &mut Nobody),
        }
    }

    fn run_telling(&mut self, last_cycle: u64, listener: &mut impl Listen) -> Result<bool, Fault> {
        loop {
            let orders = self.controller.pending();
            let pending = orders.len();
            if pending == 0 {
                return Ok(false);
            }
            let done = with_datapath!(&mut self.datapath, datapath => datapath.run(orders, last_cycle, listener))?;
            self.controller.advance(done);
            if done < pending {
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

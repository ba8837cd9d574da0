//! The controller and the data path, stepped together.

use std::iter::Peekable;

use polar_core::{Code, Exact, FLOAT_LIMIT, FixedPoint, Invalid, LlrFormat, MinSum, Tie};

use crate::datapath::Datapath;
use crate::timing::{Action, Actions, Rules};
use crate::{Architecture, Fault, Listener, Program};

/// Timing does not depend on the data, so a schedule of up to so many orders is kept between frames.
const KEPT_ACTIONS: usize = 1 << 16;

#[derive(Debug)]
enum Paths {
    Float(Datapath<MinSum>),
    Exact(Datapath<Exact>),
    Fixed(Datapath<FixedPoint>),
}

macro_rules! with_path {
    ($paths:expr, $path:ident => $body:expr) => {
        match $paths {
            Paths::Float($path) => $body,
            Paths::Exact($path) => $body,
            Paths::Fixed($path) => $body,
        }
    };
}

#[derive(Debug)]
enum Orders<'a> {
    Kept { actions: Vec<Action>, next: usize },
    Live(Box<Peekable<Actions<'a>>>),
}

/// A bit-true decoder that is stepped one clock edge at a time.
#[derive(Debug)]
pub struct Machine<'a> {
    rules: Rules,
    program: Program<'a>,
    orders: Orders<'a>,
    paths: Paths,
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
        let (policy, frozen, fixed) = (
            architecture.scheduler.policy()?,
            code.frozen()?,
            llr.fixed_point()?,
        );
        let paths = match fixed {
            Some(fixed) => {
                Paths::Fixed(Datapath::new(fixed, tie, &rules, frozen, policy.precompute))
            }
            None if llr == LlrFormat::Exact => {
                Paths::Exact(Datapath::new(Exact, tie, &rules, frozen, policy.precompute))
            }
            None => Paths::Float(Datapath::new(
                MinSum,
                tie,
                &rules,
                frozen,
                policy.precompute,
            )),
        };
        let program = Program::new(code, &policy);
        let mut live = Actions::new(rules.clone(), program.clone()).peekable();
        let actions: Vec<Action> = live.by_ref().take(KEPT_ACTIONS).collect();
        let orders = if live.peek().is_none() {
            Orders::Kept { actions, next: 0 }
        } else {
            Orders::Live(Box::new(live))
        };
        let mut machine = Self {
            rules,
            program,
            orders,
            paths,
            fixed,
        };
        machine.reset(&[]);
        Ok(machine)
    }

    fn reset(&mut self, llrs: &[f64]) {
        with_path!(&mut self.paths, path => path.load(llrs));
        match &mut self.orders {
            Orders::Kept { next, .. } => *next = 0,
            Orders::Live(live) => {
                **live = Actions::new(self.rules.clone(), self.program.clone()).peekable()
            }
        }
    }

    /// Starts a frame. A fixed-point machine takes whole numbers in its channel range.
    pub fn load(&mut self, llrs: &[f64]) -> Result<(), Fault> {
        let fits = match self.fixed.map(FixedPoint::channel_range) {
            Some((least, most)) => llrs
                .iter()
                .all(|&llr| f64::from((llr as i32).clamp(least, most)) == llr),
            None => llrs.iter().all(|llr| llr.abs() <= FLOAT_LIMIT),
        };
        if !fits || llrs.len() != self.bits().len() {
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

    fn run_to(
        &mut self,
        last: u64,
        mut listener: Option<&mut dyn Listener>,
    ) -> Result<bool, Fault> {
        with_path!(&mut self.paths, path => match &mut self.orders {
            Orders::Kept { actions, next } => {
                for (done, action) in actions[*next..].iter().enumerate() {
                    if path.cycle == last && matches!(action, Action::Cycle(_)) {
                        *next += done;
                        return Ok(true);
                    }
                    path.perform(action, &mut listener)?;
                }
                *next = actions.len();
                Ok(false)
            }
            Orders::Live(live) => {
                while let Some(action) = live.next_if(|action| path.cycle < last || !matches!(action, Action::Cycle(_))) {
                    path.perform(&action, &mut listener)?;
                }
                Ok(live.peek().is_some())
            }
        })
    }

    /// The cycles run since the frame was loaded.
    pub fn cycle(&self) -> u64 {
        with_path!(&self.paths, path => path.cycle)
    }

    /// All N bits of u, once the frame is decoded.
    pub fn bits(&self) -> &[u8] {
        with_path!(&self.paths, path => &path.bits)
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub fn codeword(&self) -> &[u8] {
        with_path!(&self.paths, path => &path.sums)
    }
}

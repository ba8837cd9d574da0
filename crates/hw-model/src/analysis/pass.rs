//! Cycles that depend on the data. A frame is decoded in one or more passes, and a few small facts
//! about each give its cycles.

use polar_core::{Code, Invalid};

use crate::control::{Controller, Order};
use crate::timing::{Rules, fixed_part};
use crate::{Architecture, Op, Program};

/// What the LLRs of a frame caused in one pass, as far as that changes the cycles of the pass.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Facts {
    /// Whether another pass came before this one.
    pub is_retry: bool,
    /// How many paths had two survivors, summed over all the forks of the pass.
    pub copies: u64,
    /// How many paths were tried against the CRC.
    pub tries: u64,
    /// Which `stop` of the program ended the pass, counted from 0. It is `None` if the pass ran to its end.
    pub stop: Option<usize>,
}

/// The cycles and the forks from the start of a pass up to some point of its program.
#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    cycles: u64,
    forks: u64,
}

/// The passes that have one list size: one pass of an adaptive decoder, or every attempt of a flip decoder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pass {
    /// The decoder, with the paths that it has in this pass.
    pub architecture: Architecture,
    /// How often the pass may be made.
    pub attempts: u32,
    end: Progress,
    stops: Vec<Progress>,
}

fn stops(code: &Code, pass: &Architecture) -> Result<Vec<Progress>, Invalid> {
    let program = Program::new(code, &pass.policy(code.length())?);
    let mut controller = Controller::new(Rules::new(pass, code.length())?, program);
    let mut stops = Vec::new();
    let mut progress = Progress::default();
    let mut orders = Vec::new();
    while pass.crc_check.stop_early && controller.next_cycle(&mut orders) {
        for order in orders.drain(..) {
            match order {
                Order::Cycle(_) => progress.cycles += 1,
                Order::Complete(instruction) if instruction.op == Op::Sort => progress.forks += 1,
                Order::Complete(instruction) if instruction.op == Op::Stop => stops.push(progress),
                Order::Complete(_)
                | Order::Read(_)
                | Order::Take { .. }
                | Order::Write(_)
                | Order::WriteSums { .. } => {}
            }
        }
    }
    Ok(stops)
}

impl Pass {
    /// The passes of a decoder, in order. Each is made only if those before it fail the CRC.
    pub fn all(code: &Code, architecture: &Architecture) -> Result<Vec<Self>, Invalid> {
        architecture.validate_for(code)?;
        let mut passes = Vec::new();
        for architecture in architecture.passes() {
            let tally = fixed_part(code, &architecture)?;
            passes.push(Self {
                attempts: architecture.attempts(),
                end: Progress {
                    cycles: tally.total(),
                    forks: tally.instructions_of(Op::Sort),
                },
                stops: stops(code, &architecture)?,
                architecture,
            });
        }
        Ok(passes)
    }

    fn progress(&self, stop: Option<usize>) -> Progress {
        stop.and_then(|stop| self.stops.get(stop).copied())
            .unwrap_or(self.end)
    }

    /// The cycles of one attempt in which `facts` came about.
    pub fn cycles(&self, facts: Facts) -> u64 {
        let holds = |op, count: u64| count * self.architecture.hold_cycles(op);
        self.progress(facts.stop).cycles
            + holds(Op::Restart, facts.is_retry.into())
            + holds(Op::Copy, facts.copies)
            + holds(Op::Crc, facts.tries)
    }

    /// The fewest cycles of an attempt that ends at `stop`, or that runs to its end. Paths are
    /// copied only until the list is full, and one path is tried unless the attempt stops.
    fn least_cycles(&self, is_retry: bool, stop: Option<usize>) -> u64 {
        let forks = self.progress(stop).forks;
        let list = self.architecture.list.as_ref();
        self.cycles(Facts {
            is_retry,
            copies: list.map_or(0, |list| list.live_after(forks) - 1),
            tries: stop.is_none().into(),
            stop,
        })
    }
}

/// The fewest cycles that a frame's decode can take. [`latency`](crate::latency()) gives the most.
pub fn least_latency(code: &Code, architecture: &Architecture) -> Result<u64, Invalid> {
    let mut least = u64::MAX;
    let mut of_failed_passes = 0;
    for (index, pass) in Pass::all(code, architecture)?.iter().enumerate() {
        let in_full = pass.least_cycles(index > 0, None);
        least = least.min(of_failed_passes + in_full);
        let first_stop = (!pass.stops.is_empty()).then_some(0);
        of_failed_passes += pass.least_cycles(index > 0, first_stop);
    }
    Ok(least.min(of_failed_passes))
}

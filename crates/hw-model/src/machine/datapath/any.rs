//! The data path as the machine sees it, whatever its arithmetic.

use std::fmt;

use polar_core::{Arithmetic, Clipping, Code, DecoderBuilder, Invalid, LlrFormat, Signed, Tie};

use super::state::{Datapath, PassStart};
use super::view::Viewed;
use crate::machine::blocks::OverflowCounter;
use crate::machine::tape::Pending;
use crate::timing::Rules;
use crate::{Listener, Overflows, Policy};

/// A data path in any arithmetic.
pub(crate) trait AnyDatapath: Send + Sync {
    /// Starts a pass over the frame that has these channel LLRs.
    fn begin(&mut self, llrs: &[f64], start: PassStart);

    /// Takes pending actions up to the end of `last_cycle`, or until the pass stops. Returns how many it took.
    fn run(
        &mut self,
        pending: &Pending,
        last_cycle: u64,
        listener: &mut Option<&mut dyn Listener>,
    ) -> usize;

    /// Ends the pass and puts out its best path. Says whether that path has the right CRC, or there is no CRC.
    fn conclude(&mut self) -> bool;

    /// The cycles since the frame was loaded.
    fn cycle(&self) -> u64;

    /// Whether the pass has ended early.
    fn has_stopped(&self) -> bool;

    /// All N bits of u, once the pass has ended.
    fn bits(&self) -> &[u8];

    /// The codeword of the decided bits, once the pass has ended.
    fn codeword(&self) -> &[u8];

    /// The metric of each slot. Without a list there are none.
    fn metrics(&self) -> &[f64];

    /// Starts to count the results that do not fit, from zero.
    fn count_overflows(&mut self);

    /// The count for each stage, if overflows are counted.
    fn overflows(&self) -> Option<&[Overflows]>;
}

impl fmt::Debug for dyn AnyDatapath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a data path in cycle {}", self.cycle())
    }
}

impl<A: Arithmetic<Llr: Viewed>> AnyDatapath for Datapath<A> {
    fn begin(&mut self, llrs: &[f64], start: PassStart) {
        Datapath::begin(self, llrs, start);
    }

    fn run(
        &mut self,
        pending: &Pending,
        last_cycle: u64,
        listener: &mut Option<&mut dyn Listener>,
    ) -> usize {
        Datapath::run(self, pending, last_cycle, listener)
    }

    fn conclude(&mut self) -> bool {
        Datapath::conclude(self)
    }

    fn cycle(&self) -> u64 {
        self.cycle
    }

    fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    fn bits(&self) -> &[u8] {
        &self.bits
    }

    fn codeword(&self) -> &[u8] {
        self.partial_sums.get(self.root(), self.output)
    }

    fn metrics(&self) -> &[f64] {
        match &self.list_units {
            Some(units) if self.sorts => units.metrics.metrics(),
            Some(_) | None => &[],
        }
    }

    fn count_overflows(&mut self) {
        self.overflows = Some(OverflowCounter::new(self.root().stage));
    }

    fn overflows(&self) -> Option<&[Overflows]> {
        Some(&self.overflows.as_ref()?.by_stage)
    }
}

type NewDatapath = Result<Box<dyn AnyDatapath>, Invalid>;

/// Builds the data path that decodes `code` in the arithmetic of `llr`.
pub(crate) fn build_datapath(
    llr: LlrFormat,
    tie: Tie,
    code: &Code,
    rules: &Rules,
    policy: &Policy,
) -> NewDatapath {
    llr.build(&Builder {
        tie,
        code,
        rules,
        policy,
    })?
}

/// All that a data path is built from, apart from its arithmetic.
struct Builder<'a> {
    tie: Tie,
    code: &'a Code,
    rules: &'a Rules,
    policy: &'a Policy,
}

impl Builder<'_> {
    fn boxed(&self, arithmetic: impl Arithmetic<Llr: Viewed>) -> NewDatapath {
        let datapath = Datapath::new(arithmetic, self.tie, self.code, self.rules, self.policy)?;
        Ok(Box::new(datapath))
    }
}

impl DecoderBuilder for Builder<'_> {
    type Decoder = NewDatapath;

    fn with_floats(&self, arithmetic: impl Arithmetic<Llr = f64>) -> NewDatapath {
        self.boxed(arithmetic)
    }

    fn with_integers(&self, arithmetic: impl Arithmetic<Llr = i32>) -> NewDatapath {
        self.boxed(arithmetic)
    }

    fn with_signs(&self, arithmetic: impl Arithmetic<Llr = Signed>) -> NewDatapath {
        self.boxed(arithmetic)
    }

    fn with_clipped_i32(&self, arithmetic: Clipping<i32>) -> Option<NewDatapath> {
        Some(self.boxed(arithmetic))
    }
}

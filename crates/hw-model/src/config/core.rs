//! The hardware by itself, apart from any code.

use polar_core::{Code, FixedPoint, Invalid, LlrFormat, Tie};

use crate::Architecture;

/// A decoder's hardware, scheduler and arithmetic. One core decodes many codes.
///
/// ```
/// use hw_model::{Core, latency};
/// use polar_core::{BlockLength, Code};
///
/// let mut core = Core::default();
/// core.architecture.pe.count = Some(64);
/// for (length, cycles) in [(512, 1032), (1024, 2080)] {
///     let code = Code::nr(BlockLength::new(length)?, 100)?;
///     assert_eq!(latency(&code, &core.architecture)?.total(), cycles);
///     let llrs = vec![1.0; length as usize];
///     assert_eq!(core.machine(&code)?.decode(&llrs, None)?, cycles);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Core {
    /// The part of the core that sets its timing.
    pub architecture: Architecture,
    /// How the core represents LLRs.
    pub llr: LlrFormat,
    /// The bit that an LLR of 0 decides.
    pub tie: Tie,
    /// The clock rate in MHz, if it is known.
    pub clock_mhz: Option<f64>,
}

impl Core {
    /// Refuses a field that is set but cannot change anything, as [`Architecture::refuse_idle_fields`] does, and
    /// in the arithmetic too.
    pub fn refuse_idle_fields(&self) -> Result<(), Invalid> {
        self.architecture.refuse_idle_fields()?;
        let sum_bits = self.llr.fixed_point()?.and_then(FixedPoint::node_sum_bits);
        let rules = self.architecture.scheduler.policy()?.pruning.rules;
        Invalid::unless(
            sum_bits.is_none() || rules.iter().any(|rule| rule.kind.may_fold()),
            "llr.node_sum_bits",
            "this has no effect without nodes that add LLRs, such as Rep; add those, or remove this",
        )
    }

    /// Refuses a core that has a value out of range, that contradicts itself, or that cannot decode `code`.
    pub fn validate_for(&self, code: &Code) -> Result<(), Invalid> {
        let Self {
            architecture,
            llr,
            tie: _,
            clock_mhz,
        } = self;
        llr.fixed_point()?;
        architecture.validate(code.length())?;
        architecture.validate_with(*llr)?;
        architecture.validate_crc_check(code)?;
        Invalid::unless(
            clock_mhz.is_none_or(|mhz| (1e-6..=1e6).contains(&mhz)),
            "clock_mhz",
            "use a frequency in MHz, from 1e-6 to 1e6",
        )
    }
}

//! A checked config, with its code.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use hw_model::{Architecture, Census, Flight, Machine, Policy, Tally, latency, least_latency};
use monte_carlo::Sent;
use polar_core::{BlockLength, Channel, Code, FixedPoint, Invalid, RateMatchingMode};

use super::config::{Config, Traffic};
use super::construction::{check_ranking, construct, other_code, ranked_k};
use super::walks::{Subject, Walk, Walks};
use crate::{Error, Result, Source};

/// Longer codes are ranked only when their frozen set is needed.
const EAGER_LOG2: u8 = 12;

/// A decoder and the code that it decodes.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) config: Config,
    source: Source,
    architecture: Architecture,
    policy: Policy,
    fixed_point: Option<FixedPoint>,
    length: BlockLength,
    code: OnceLock<Code>,
    /// That of the random frames, if they are for another receiver.
    other_code: Option<Code>,
    warnings: Vec<String>,
}

impl Source {
    /// Checks the config and builds its code.
    pub fn design(&self) -> Result<Design> {
        let design = self.variant()?;
        design
            .architecture()
            .refuse_idle_fields()
            .map_err(|invalid| self.explain(invalid))?;
        Ok(design)
    }

    /// One design of several, in which a field may be idle.
    pub(crate) fn variant(&self) -> Result<Design> {
        let design = Design::new(self.config()?, self.clone())?;
        match self.with_pe_rule_applied(design.length())? {
            Some(fixed) => fixed.variant(),
            None => design.validated(),
        }
    }
}

impl Design {
    /// Builds the code. The architecture is checked by [`Self::validated`].
    pub(crate) fn new(mut config: Config, source: Source) -> Result<Self> {
        let explain = |invalid| source.explain(invalid);
        let stated = config
            .code
            .length
            .map(BlockLength::new)
            .transpose()
            .map_err(explain)?;
        let construction = &config.code.construction;
        let mut warnings = Vec::new();
        let code = OnceLock::new();
        let length = match (stated, ranked_k(&config.code)) {
            (Some(length), Some(k)) if length.log2() > EAGER_LOG2 => {
                check_ranking(construction, length, k).map_err(explain)?;
                length
            }
            _ => {
                let built = construct(&config.code, stated, &source, &mut warnings)?;
                code.get_or_init(|| built).length()
            }
        };
        if let Some(stated) = stated.filter(|&stated| stated != length) {
            let message = format!(
                "the construction gives N = {}, not {}; use that, or leave length out",
                length.get(),
                stated.get()
            );
            return Err(explain(Invalid::new("code.length", message)));
        }
        config.resolve(&source.name(), length.get());
        let architecture = config.architecture();
        let policy = architecture.policy(length).map_err(explain)?;
        let fixed_point = config.llr.fixed_point().map_err(explain)?;

        let other_code = other_code(&config, code.get()).map_err(explain)?;
        let matching = code.get().and_then(Code::rate_matching);
        let is_shortened =
            matching.is_some_and(|matching| matching.mode == RateMatchingMode::Shortening);
        if is_shortened && fixed_point.is_some_and(|fixed| fixed.can_wrap(length)) {
            warnings.push(format!(
                "{}: a shortened bit has the greatest LLR, and sums of those wrap into errors; let g saturate, or widen internal_bits",
                source.name()
            ));
        }

        Ok(Self {
            other_code,
            config,
            source,
            architecture,
            policy,
            fixed_point,
            length,
            code,
            warnings,
        })
    }

    pub(crate) fn validated(self) -> Result<Self> {
        let check = || {
            self.architecture.validate(self.length)?;
            self.architecture.validate_with(self.config.llr)?;
            // A code that is not built yet has no CRC.
            let unchecked = Code::last_bits(self.length, 0)?;
            self.architecture
                .validate_for(self.code.get().unwrap_or(&unchecked))?;
            self.config
                .channel
                .noise(Some(0.5))
                .map_err(|message| Invalid::new("channel", message))?;
            let sane = self
                .config
                .clock_mhz
                .is_none_or(|mhz| (1e-6..=1e6).contains(&mhz));
            Invalid::unless(
                sane,
                "clock_mhz",
                "use a frequency in MHz, from 1e-6 to 1e6",
            )
        };
        check().map_err(|invalid| self.explain(invalid))?;
        self.flight()?;
        tracing::debug!(name = self.name(), n = self.length.get(), architecture = ?self.architecture, "config resolved");
        Ok(self)
    }

    /// The same design with one field changed, as by [`Source::set`].
    pub fn with(&self, path: &str, value: &str) -> Result<Self> {
        let mut source = self.source.clone();
        source.set(path, value)?;
        source.variant()
    }

    /// The config that it was built from, with its settings.
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn explain(&self, invalid: Invalid) -> Error {
        self.source.explain(invalid)
    }

    /// The config's `name`, or else that of its file or preset.
    pub fn name(&self) -> &str {
        self.config.name.as_deref().unwrap_or_default()
    }

    /// The hardware.
    pub fn architecture(&self) -> &Architecture {
        &self.architecture
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.policy
    }

    /// N.
    pub fn length(&self) -> BlockLength {
        self.length
    }

    /// P.
    pub fn pes(&self) -> u64 {
        self.architecture.pes(self.length)
    }

    /// The channel of its random frames.
    pub fn channel(&self) -> Channel {
        self.config.channel
    }

    /// Whether the information bits are read from the codeword instead of from u.
    pub fn is_systematic(&self) -> bool {
        self.config.code.systematic
    }

    /// Its arithmetic, if that is fixed point.
    pub fn fixed_point(&self) -> Option<FixedPoint> {
        self.fixed_point
    }

    /// What looks wrong in the config, but is allowed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The files that it was read from.
    pub fn files(&self) -> Vec<PathBuf> {
        self.source.files()
    }

    /// The code.
    pub fn code(&self) -> Result<&Code> {
        if let Some(code) = self.code.get() {
            return Ok(code);
        }
        let code = construct(
            &self.config.code,
            Some(self.length),
            &self.source,
            &mut Vec::new(),
        )?;
        Ok(self.code.get_or_init(|| code))
    }

    /// Whether each bit is frozen, u0 first.
    pub fn frozen(&self) -> Result<Vec<bool>> {
        self.code()?
            .frozen()
            .map_err(|invalid| self.explain(invalid))
    }

    /// The code and its decoder.
    pub(crate) fn setup(&self) -> Result<monte_carlo::Setup<'_>> {
        Ok(monte_carlo::Setup {
            code: self.code()?,
            systematic: self.is_systematic(),
            architecture: &self.architecture,
            policy: &self.policy,
            llr: self.config.llr,
            tie: self.config.tie,
            sent: match (self.config.traffic, &self.other_code) {
                (Traffic::Noise, _) => Sent::Nothing,
                (_, Some(code)) => Sent::Other(code),
                (_, None) => Sent::Own,
            },
        })
    }

    /// The indices of the information bits.
    pub(crate) fn information_set(&self) -> Result<Vec<u32>> {
        self.setup()?
            .information_set()
            .map_err(|invalid| self.explain(invalid))
    }

    /// Where the payload's bits are, in order.
    pub(crate) fn payload_set(&self) -> Result<Vec<u32>> {
        self.code()?
            .payload_positions()
            .map_err(|invalid| self.explain(invalid))
    }

    /// The decodes of one frame.
    pub fn segments(&self) -> u64 {
        self.code.get().map_or(1, Code::segments)
    }

    /// The bits that a frame is sent in.
    pub(crate) fn transmitted_bits(&self) -> u64 {
        self.code
            .get()
            .map_or(self.length.get(), Code::transmitted_bits)
    }

    /// A frame's payload, where a segment has `k` information bits.
    pub(crate) fn payload_bits(&self, k: u64) -> u64 {
        self.code
            .get()
            .filter(|code| code.outer().is_some())
            .map_or(k, Code::payload_bits)
    }

    /// The fewest cycles that a decode can take.
    pub fn least_cycles(&self) -> Result<u64> {
        if !self.architecture.depends_on_data() && self.architecture.in_flight.is_none() {
            return Ok(self.tally()?.total());
        }
        least_latency(self.code()?, &self.architecture).map_err(|invalid| self.explain(invalid))
    }

    /// Its frames, if they overlap.
    pub fn flight(&self) -> Result<Option<Flight<'_>>> {
        if self.architecture.in_flight.is_none() {
            return Ok(None);
        }
        Flight::new(self.code()?, &self.architecture).map_err(|invalid| self.explain(invalid))
    }

    /// The bit-true decoder.
    pub fn machine(&self) -> Result<Machine<'_>> {
        Machine::new(
            self.code()?,
            &self.architecture,
            self.config.llr,
            self.config.tie,
        )
        .map_err(|invalid| self.explain(invalid))
    }

    /// Where the cycles of one decode go, in the worst case.
    pub fn tally(&self) -> Result<Tally> {
        self.tally_on(&self.architecture, &Walks::default())
    }

    /// A scheduler that ignores the frozen set needs no ranking of the bits.
    fn with_timing_code<T>(&self, work: impl FnOnce(&Code) -> Result<T>) -> Result<T> {
        match ranked_k(&self.config.code) {
            Some(k) if self.policy.pruning.is_blind() && self.architecture.list.is_none() => {
                work(&Code::last_bits(self.length, k)?)
            }
            _ => work(self.code()?),
        }
    }

    fn walk(&self, walks: &Walks) -> Arc<Walk> {
        walks.of(Subject {
            code: self.config.code.clone(),
            config_path: self.source.path().map(Path::to_path_buf),
            policy: self.policy.clone(),
        })
    }

    pub(crate) fn information_bits(&self, walks: &Walks) -> Result<u64> {
        let count = || match ranked_k(&self.config.code) {
            Some(k) => Ok(k),
            None => Ok(self.code()?.information_bits()),
        };
        self.walk(walks).information_bits.get_or_init(count).clone()
    }

    /// The tally on other hardware with the same scheduler.
    pub(crate) fn tally_on(&self, architecture: &Architecture, walks: &Walks) -> Result<Tally> {
        let walk = self.walk(walks);
        let census = walk.census.get_or_init(|| {
            tracing::debug!(name = self.name(), "walking the tree");
            self.with_timing_code(|code| Ok(Census::new(code, &self.policy)))
        });
        match census
            .as_ref()
            .map_err(Error::clone)?
            .latency(architecture)?
        {
            Some(tally) => Ok(tally),
            None => self.with_timing_code(|code| Ok(latency(code, architecture)?)),
        }
    }

    /// The E of a rate-matched code, and its mode.
    pub(crate) fn rate_matching(&self) -> Option<&polar_core::RateMatching> {
        self.code.get()?.rate_matching()
    }
}

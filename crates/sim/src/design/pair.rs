//! A core, bound to one code.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hw_model::{
    Architecture, Census, Core, Flight, Machine, Policy, Tally, latency, least_latency,
};
use monte_carlo::Sent;
use polar_core::{BlockLength, Channel, Code, FixedPoint, Invalid, RateMatchingMode};

use super::config::{Config, Traffic};
use super::construction::{other_code, ranked_k};
use super::lazy_code::LazyCode;
use super::tree_counts::{CountCache, Subject, TreeCounts};
use crate::{Error, Result, Source};

/// A [`Core`] and the code that it decodes, checked against each other.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) name: String,
    source: Source,
    /// The core of `source`, with P worked out for this code.
    core: Core,
    code: LazyCode,
    policy: Policy,
    fixed_point: Option<FixedPoint>,
    /// The code of the random frames, if they are meant for another receiver.
    other_code: Option<Code>,
    warnings: Vec<String>,
}

impl Source {
    /// Checks the config and builds its code.
    pub fn design(&self) -> Result<Design> {
        let design = self.variant()?;
        design
            .core()
            .refuse_idle_fields()
            .map_err(|invalid| self.explain(invalid))?;
        Ok(design)
    }

    /// Does what [`Self::design`] does, but allows a field that has no effect. This is for one
    /// design among several, since another of them may use the field.
    pub(crate) fn variant(&self) -> Result<Design> {
        let mut warnings = Vec::new();
        let code = LazyCode::new(self, &mut warnings)?;
        let source = self.with_pe_rule_applied(code.length)?;
        let design =
            Design::bind(source, code, warnings).map_err(|invalid| self.explain(invalid))?;
        design.flight()?;
        tracing::debug!(name = design.name, n = design.length().get(), architecture = ?design.architecture(), "config resolved");
        Ok(design)
    }
}

impl Design {
    /// Binds the core of `source` to `code`. It reads no text, and does not walk the tree.
    fn bind(source: Source, code: LazyCode, mut warnings: Vec<String>) -> Result<Self, Invalid> {
        let length = code.length;
        let mut core = source.core().clone();
        core.architecture.pe.count = Some(core.architecture.pes(length));
        let policy = core.architecture.policy(length)?;
        let fixed_point = core.llr.fixed_point()?;
        let other_code = other_code(&source, code.if_built())?;

        match code.if_built() {
            Some(code) => core.validate_for(code)?,
            // All that matters of a code that is not built yet is its length, and that it has no CRC.
            None => core.validate_for(&Code::last_bits(length, 0)?)?,
        }
        const ANY_RATE: f64 = 0.5;
        let noise = source.channel().noise(Some(ANY_RATE));
        noise.map_err(|message| Invalid::new("channel", message))?;

        let warning = core.architecture.scheduler.warning();
        warnings.extend(warning.map(|warning| format!("{}: {warning}", source.name())));
        let matching = code.if_built().and_then(Code::rate_matching);
        let is_shortened =
            matching.is_some_and(|matching| matching.mode == RateMatchingMode::Shortening);
        if is_shortened && fixed_point.is_some_and(|fixed| fixed.can_wrap(length)) {
            warnings.push(format!(
                "{}: a shortened bit has the greatest LLR, and sums of those wrap into errors; let g saturate, or widen internal_bits",
                source.name()
            ));
        }

        Ok(Self {
            name: source.design_name(),
            source,
            core,
            code,
            policy,
            fixed_point,
            other_code,
            warnings,
        })
    }

    /// The same design with one field changed, as by [`Source::set`]. A change within `code` is cheap: it
    /// binds the core that has been read already to the new code.
    pub fn with(&self, path: &str, value: &str) -> Result<Self> {
        let mut source = self.source.clone();
        source.set(path, value)?;
        source.variant()
    }

    /// The config that the design was built from, with its settings.
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn explain(&self, invalid: Invalid) -> Error {
        self.source.explain(invalid)
    }

    /// The config's `name`, or else the name of its file or preset.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The config with its name, N and P written in, as traces and result files store it.
    pub(crate) fn config(&self) -> Config {
        let mut config = self.source.config();
        config.resolve(&self.name, self.length().get(), self.pes());
        config
    }

    /// The hardware, which can decode other codes too. If the config leaves P to depend on N, the core has the
    /// P of this design.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// The part of the hardware that sets its timing.
    pub fn architecture(&self) -> &Architecture {
        &self.core.architecture
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.policy
    }

    /// N, the length of the code.
    pub fn length(&self) -> BlockLength {
        self.code.length
    }

    /// P, the number of PEs that each path has.
    pub fn pes(&self) -> u64 {
        self.architecture().pes(self.code.length)
    }

    /// The channel that the design's random frames are sent over.
    pub fn channel(&self) -> Channel {
        self.source.channel()
    }

    /// Whether the information bits are read from the codeword instead of from u.
    pub fn is_systematic(&self) -> bool {
        self.source.code().systematic
    }

    /// The design's arithmetic, if it is fixed point.
    pub fn fixed_point(&self) -> Option<FixedPoint> {
        self.fixed_point
    }

    /// What looks wrong in the config, but is allowed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The files that the design was read from.
    pub fn files(&self) -> Vec<PathBuf> {
        self.source.files()
    }

    /// The design's code. A long code is built by the first call.
    pub fn code(&self) -> Result<&Code> {
        self.code.built(&self.source)
    }

    /// Whether each bit is frozen, u0 first.
    pub fn frozen(&self) -> Result<Vec<bool>> {
        self.code()?
            .frozen()
            .map_err(|invalid| self.explain(invalid))
    }

    /// The design in the form that a measurement of error rates takes.
    pub(crate) fn setup(&self) -> Result<monte_carlo::Setup<'_>> {
        Ok(monte_carlo::Setup {
            code: self.code()?,
            systematic: self.is_systematic(),
            core: &self.core,
            policy: &self.policy,
            sent: match (self.source.traffic(), &self.other_code) {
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

    /// The positions of the payload's bits, in order.
    pub(crate) fn payload_set(&self) -> Result<Vec<u32>> {
        self.code()?
            .payload_positions()
            .map_err(|invalid| self.explain(invalid))
    }

    /// The number of segments in a frame, each of which takes one decode.
    pub fn segments(&self) -> u64 {
        self.code.if_built().map_or(1, Code::segments)
    }

    /// The number of bits that are transmitted for a frame.
    pub(crate) fn transmitted_bits(&self) -> u64 {
        self.code
            .if_built()
            .map_or(self.code.length.get(), Code::transmitted_bits)
    }

    /// The number of payload bits in a frame, given that a segment has `k` information bits.
    pub(crate) fn payload_bits(&self, k: u64) -> u64 {
        self.code
            .if_built()
            .filter(|code| code.outer().is_some())
            .map_or(k, Code::payload_bits)
    }

    /// The fewest cycles that a decode can take.
    pub fn least_cycles(&self) -> Result<u64> {
        if !self.architecture().depends_on_data() && self.architecture().in_flight.is_none() {
            return Ok(self.tally()?.total());
        }
        least_latency(self.code()?, self.architecture()).map_err(|invalid| self.explain(invalid))
    }

    /// The frames in flight, or `None` if the design takes one frame at a time.
    pub fn flight(&self) -> Result<Option<Flight<'_>>> {
        if self.architecture().in_flight.is_none() {
            return Ok(None);
        }
        Flight::new(self.code()?, self.architecture()).map_err(|invalid| self.explain(invalid))
    }

    /// The machine of this design, which gives the same bits in the same cycles as the hardware.
    pub fn machine(&self) -> Result<Machine<'_>> {
        self.core
            .machine(self.code()?)
            .map_err(|invalid| self.explain(invalid))
    }

    /// Where the cycles of one decode go, in the worst case.
    pub fn tally(&self) -> Result<Tally> {
        self.tally_on(self.architecture(), &CountCache::default())
    }

    /// Calls `work` with a code that has this design's timing. If the timing ignores the frozen
    /// set, a stand-in saves ranking the bits.
    fn with_timing_code<T>(&self, work: impl FnOnce(&Code) -> Result<T>) -> Result<T> {
        match ranked_k(self.source.code()) {
            Some(k) if self.policy.pruning.is_blind() && self.architecture().list.is_none() => {
                work(&Code::last_bits(self.code.length, k)?)
            }
            _ => work(self.code()?),
        }
    }

    fn tree_counts(&self, cache: &CountCache) -> Arc<TreeCounts> {
        cache.of(Subject {
            code: self.source.code().clone(),
            config_path: self.source.path().map(Path::to_path_buf),
            policy: self.policy.clone(),
        })
    }

    pub(crate) fn information_bits(&self, cache: &CountCache) -> Result<u64> {
        let count = || match ranked_k(self.source.code()) {
            Some(k) => Ok(k),
            None => Ok(self.code()?.information_bits()),
        };
        self.tree_counts(cache)
            .information_bits
            .get_or_init(count)
            .clone()
    }

    /// The tally of this design's code on `architecture`, which must have the same scheduler.
    pub(crate) fn tally_on(
        &self,
        architecture: &Architecture,
        cache: &CountCache,
    ) -> Result<Tally> {
        let counts = self.tree_counts(cache);
        let census = counts.census.get_or_init(|| {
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
        self.code.if_built()?.rate_matching()
    }
}

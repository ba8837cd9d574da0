//! The designs of a check, and which frames each design is for.

use std::path::Path;

use files::bail;
use files::ron::RonFile;
use sim::trace::Window;
use sim::{Design, Result, Source};

use crate::llr_lines::LlrLines;
use crate::map::{MapFile, WrittenConfig};
use crate::options::Options;

/// Which frames a design is for.
pub(crate) enum Choice {
    /// The frames that have these numbers.
    Numbers(Window),
    /// The frames at whose beginning a `when` holds. The number is the index of its entry in the map's
    /// `configs`.
    Condition(usize),
    /// All the frames that no other design is for.
    Others,
}

/// A design, and the frames of the dump that it is for.
pub(crate) struct Config {
    pub(crate) choice: Choice,
    pub(crate) design: Design,
}

/// All the designs of a check.
pub(crate) struct Configs {
    /// The configs in order of precedence. A frame takes the first that is for it, and the last is for every
    /// frame.
    pub(crate) all: Vec<Config>,
    pub(crate) llr_lines: LlrLines,
}

impl WrittenConfig {
    /// The entry's design. The settings of the check's `own` design apply to it too, before those of the entry.
    fn design(&self, own: &Design, map: &RonFile) -> Result<Design> {
        let mut source = match &self.config {
            None => own.source().clone(),
            Some(name) => {
                let beside_map = Path::new(map.name()).with_file_name(name);
                let mut named = match beside_map.to_str().filter(|_| beside_map.is_file()) {
                    Some(path) => Source::open(path)?,
                    None => Source::open(name)?,
                };
                named.copy_settings(own.source())?;
                named
            }
        };
        for setting in &self.set {
            let Some((path, value)) = setting.split_once('=') else {
                bail!("write each setting as PATH=VALUE, as in \"code.length=512\"");
            };
            source.set(path, value)?;
        }
        source.design()
    }

    fn resolve(&self, entry: usize, own: &Design, map: &RonFile) -> Result<Config> {
        let choice = match (&self.frames, &self.when) {
            (Some(frames), None) => Choice::Numbers(frames.parse()?),
            (None, Some(_)) => Choice::Condition(entry),
            _ => bail!("say which frames these are by one of `frames` and `when`"),
        };
        Config::new(choice, self.design(own, map)?, own)
    }
}

impl Config {
    /// Pairs a design with its frames. The map is bound only once, so `design` must have the same widths,
    /// paths and pipelines as the check's `own` design.
    fn new(choice: Choice, design: Design, own: &Design) -> Result<Self> {
        let structure = |design: &Design| {
            let architecture = design.architecture();
            let latencies = [
                architecture.memory.read_latency_cycles,
                architecture.pe.pipeline_cycles,
            ];
            let widths = design.fixed_point().map(|fixed| fixed.bits());
            (
                latencies,
                architecture.memory.flip_flops_below.is_some(),
                widths,
                architecture.paths(),
                architecture.partial_sums.overlapped,
            )
        };
        if structure(&design) != structure(own) {
            bail!(
                "{} has other LLR widths, paths or pipelines than {}; the frames of one dump may differ only in their code and costs",
                design.name(),
                own.name()
            );
        }
        if !matches!(choice, Choice::Others)
            && (design.architecture().in_flight.is_some() || own.architecture().in_flight.is_some())
        {
            bail!(
                "frames in flight together have one config; check each kind of frame in a dump of its own"
            );
        }
        Ok(Self { choice, design })
    }
}

impl Configs {
    pub(crate) fn new(
        own: &Design,
        written: &MapFile,
        map: &RonFile,
        options: &Options,
    ) -> Result<Self> {
        let mut all = Vec::new();
        for (frames, design) in &options.configs {
            all.push(Config::new(
                Choice::Numbers(frames.clone()),
                design.clone(),
                own,
            )?);
        }
        for (entry, config) in written.configs.iter().enumerate() {
            let place = |error| map.error_in(&format!("configs.{entry}"), error);
            all.push(config.resolve(entry, own, map).map_err(place)?);
        }
        all.push(Config::new(Choice::Others, own.clone(), own)?);

        let designs: Vec<&Design> = all.iter().map(|config| &config.design).collect();
        let llr_lines = LlrLines::new(&designs, options)?;
        Ok(Self { all, llr_lines })
    }

    /// The design that the check was given, which is for every frame that has no other.
    pub(crate) fn own(&self) -> &Design {
        &self.all[self.all.len() - 1].design
    }

    /// Whether the cycles of any design depend on the data.
    pub(crate) fn depend_on_data(&self) -> bool {
        self.all
            .iter()
            .any(|config| config.design.architecture().depends_on_data())
    }

    /// What a check of these designs by this map leaves out.
    pub(crate) fn unchecked(&self, written: &MapFile, has_llrs: bool) -> Vec<&'static str> {
        let mut unchecked = written.unchecked(has_llrs, self.own());
        if self.depend_on_data() && !has_llrs {
            unchecked.insert(
                0,
                "the cycles, which depend on the data; only their bounds were checked (pass --llr)",
            );
        }
        unchecked
    }
}

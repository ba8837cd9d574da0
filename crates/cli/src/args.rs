//! Options that several commands share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use polar_core::{Awgn, Channel};
use sim::ber::Limits;
use sim::files::{LlrFile, LlrOptions, LlrScale, write_file};
use sim::trace::{self, Filter, Header, Sink, Window};
use sim::{Design, Document, Error, Format, Frames, RandomFrames, Result, Source};

use crate::terminal;

/// Refuses to write over an input, or to write one file twice.
pub fn protect<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = PathBuf>,
) -> Result<()> {
    let real = |path: &Path| {
        let folder = || {
            Some(
                std::path::absolute(path)
                    .ok()?
                    .parent()?
                    .canonicalize()
                    .ok()?
                    .join(path.file_name()?),
            )
        };
        path.canonicalize().ok().or_else(folder)
    };
    let mut taken: Vec<_> = inputs
        .into_iter()
        .filter_map(|input| Some((real(&input)?, "an input")))
        .collect();
    for output in outputs {
        let Some(path) = real(output) else {
            return Err(
                Error::new("its folder does not exist; create it first").within(output.display())
            );
        };
        if let Some((_, role)) = taken.iter().find(|(other, _)| *other == path) {
            return Err(Error::new(format!(
                "this file is {role} of the command; write to another name"
            ))
            .within(output.display()));
        }
        taken.push((path, "already an output"));
    }
    Ok(())
}

#[derive(Args)]
pub struct Settings {
    /// Change a config field, as in pe.count=16; may be repeated
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
}

impl Settings {
    pub fn source(&self, config: &str) -> Result<Source> {
        let mut source = Source::open(config)?;
        for setting in &self.set {
            let (path, value) = setting.split_once('=').ok_or_else(|| {
                Error::new("write PATH=VALUE, as in pe.count=16").within(format!("--set {setting}"))
            })?;
            source.set(path, value)?;
        }
        Ok(source)
    }

    pub fn design(&self, config: &str) -> Result<Design> {
        let design = self.source(config)?.design()?;
        terminal::warn(design.warnings());
        Ok(design)
    }

    pub fn designs(&self, configs: &[String]) -> Result<Vec<Design>> {
        configs.iter().map(|config| self.design(config)).collect()
    }
}

#[derive(Args)]
pub struct Emit {
    /// What to print: text, json, csv, markdown or svg
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write the result to a .txt, .json, .csv, .md or .svg file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
}

impl Emit {
    /// Checks these and the command's `other` outputs before any work is done.
    pub fn prepare<'a>(
        &'a self,
        other: impl IntoIterator<Item = &'a PathBuf>,
        inputs: impl IntoIterator<Item = PathBuf>,
    ) -> Result<()> {
        self.output
            .iter()
            .try_for_each(|path| Format::of(path).map(drop))?;
        protect(self.output.iter().chain(other), inputs)
    }

    pub fn emit(&self, document: &dyn Document) -> Result<()> {
        let printed = document.render(self.format)?;
        for path in &self.output {
            write_file(
                path,
                &document
                    .render(Format::of(path)?)
                    .map_err(|error| error.within(path.display()))?,
            )?;
        }
        terminal::print(&printed)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Scale {
    Real,
    Quantised,
}

#[derive(Args)]
#[command(next_help_heading = "LLRs from a file")]
pub struct LlrArgs {
    /// Channel LLRs, a frame a line: text, .npy, .hex, .bin, .coe or .mif
    #[arg(long, value_name = "FILE")]
    pub llr: Option<PathBuf>,
    /// A positive number means bit 1
    #[arg(long, requires = "llr")]
    llr_negated: bool,
    /// Each frame is in bit-reversed order
    #[arg(long, requires = "llr")]
    llr_bit_reversed: bool,
    /// Each column is a frame
    #[arg(long, requires = "llr")]
    llr_columns: bool,
    /// For fixed point [default: quantised if every number is whole]
    #[arg(long, requires = "llr", value_name = "SCALE")]
    llr_scale: Option<Scale>,
    /// The file holds words in this radix
    #[arg(long, requires = "llr", value_name = "RADIX")]
    llr_radix: Option<u32>,
    /// LLRs in a word
    #[arg(long, requires = "llr", value_name = "COUNT")]
    llr_per_word: Option<u32>,
    /// A word's first LLR is in its high bits
    #[arg(long, requires = "llr")]
    llr_msb_first: bool,
    /// Words are sign and magnitude
    #[arg(long, requires = "llr")]
    llr_sign_magnitude: bool,
}

impl LlrArgs {
    pub fn read(&self, design: &Design) -> Result<Option<LlrFile>> {
        let Some(path) = &self.llr else {
            return Ok(None);
        };
        let mut options = LlrOptions::default();
        (options.negated, options.columns, options.radix) =
            (self.llr_negated, self.llr_columns, self.llr_radix);
        options.scale = self
            .llr_scale
            .map(|scale| [LlrScale::Real, LlrScale::Quantised][scale as usize]);
        let packing = &mut options.packing;
        (packing.per_word, packing.msb_first) = (self.llr_per_word, self.llr_msb_first);
        (packing.sign_magnitude, packing.bit_reversed) =
            (self.llr_sign_magnitude, self.llr_bit_reversed);
        let file = LlrFile::read(path, design, options)?;
        terminal::warn(file.notes());
        Ok(Some(file))
    }

    /// The files that a command on `design` reads.
    pub fn inputs(&self, design: &Design) -> Vec<PathBuf> {
        design.files().into_iter().chain(self.llr.clone()).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Random frames")]
pub struct FrameArgs {
    /// How many frames [default: 1, or all of --llr]
    #[arg(long, value_parser = count, value_name = "COUNT")]
    frames: Option<u64>,
    /// The seed of data and noise [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The number of the first frame, as `ber` lists its failures
    #[arg(
        long,
        default_value_t = 1,
        conflicts_with = "llr",
        value_name = "NUMBER"
    )]
    first_frame: u64,
    /// Send them over AWGN at this Eb/N0, not over the config's channel
    #[arg(
        long,
        conflicts_with = "llr",
        value_name = "DB",
        allow_negative_numbers = true
    )]
    ebn0: Option<f64>,
    #[command(flatten)]
    pub file: LlrArgs,
}

pub fn awgn(ebn0_db: f64) -> Channel {
    Channel::Awgn(Awgn::EbN0Db(ebn0_db))
}

impl FrameArgs {
    pub fn frames(&self, design: &Design) -> Result<Frames> {
        let Some(file) = self.file.read(design)? else {
            let mut random = RandomFrames::default();
            (random.seed, random.count) = (
                self.seed.unwrap_or(random.seed),
                self.frames.unwrap_or(random.count),
            );
            (random.first, random.channel) = (self.first_frame, self.ebn0.map(awgn));
            return Ok(Frames::Random(random));
        };
        terminal::warn(
            self.seed
                .map(|_| "--seed has no effect on LLRs from a file".into())
                .as_slice(),
        );
        let Some(count) = self.frames else {
            return Ok(Frames::File(file));
        };
        let short = || {
            Error::new(format!(
                "the LLR file has {0} frame(s); use 1 to {0}",
                file.frames().len()
            ))
            .within("--frames")
        };
        file.part(0, count as usize)
            .map(Frames::File)
            .ok_or_else(short)
    }
}

/// A whole number, which may be written as 1e9.
fn count(text: &str) -> Result<u64, String> {
    let written_as_float = || {
        text.parse::<f64>()
            .ok()
            .filter(|value| value.fract() == 0.0 && (0.0..=1e18).contains(value))
    };
    text.parse()
        .ok()
        .or_else(|| written_as_float().map(|value| value as u64))
        .ok_or("write a whole number, such as 5000 or 1e9".into())
}

#[derive(Args)]
#[command(next_help_heading = "Which cycles to show")]
pub struct FilterArgs {
    /// Cycles of each frame, as in 100:200
    #[arg(long, value_name = "RANGE")]
    cycles: Option<Window>,
    /// Frames, as in 2 or 1:3
    #[arg(long, value_name = "RANGE")]
    frame: Option<Window>,
    /// Stages, as in 0 or 5:
    #[arg(long, value_name = "RANGE")]
    stage: Option<Window>,
    /// Operations, as in f,g,spc
    #[arg(long, value_delimiter = ',', value_parser = |name: &str| hw_model::Op::try_from(name.to_string()))]
    op: Vec<hw_model::Op>,
    /// Only stalls
    #[arg(long)]
    stalls: bool,
}

impl FilterArgs {
    pub fn filter(&self) -> Filter {
        let mut filter = Filter::default();
        (filter.cycles, filter.frames, filter.stages) =
            (self.cycles.clone(), self.frame.clone(), self.stage.clone());
        (filter.ops, filter.stalls) = (self.op.clone(), self.stalls);
        filter
    }

    pub fn is_set(&self) -> bool {
        self.filter() != Filter::default()
    }

    /// Opens trace files behind this filter.
    pub fn files(&self, paths: &[PathBuf], header: &Header) -> Result<Vec<Box<dyn Sink>>> {
        paths
            .iter()
            .map(|path| Ok(self.filter().apply(trace::create(path, header)?)))
            .collect()
    }
}

/// The text grid on stdout. If it is the only output, the command ends when its reader does.
pub fn grid(filter: &Filter, is_only_output: bool) -> Box<dyn Sink> {
    filter.apply(trace::text_grid(
        terminal::Stdout {
            outlives_reader: !is_only_output,
        },
        terminal::width(),
    ))
}

#[derive(Args)]
#[command(next_help_heading = "Error rates")]
pub struct LimitArgs {
    /// Stop a point after so many frames [default: 1e7]
    #[arg(long, value_parser = count, value_name = "COUNT")]
    max_frames: Option<u64>,
    /// Stop a point at so many frame errors; 0 never does [default: 100]
    #[arg(long, value_parser = count, value_name = "COUNT")]
    min_errors: Option<u64>,
    /// The seed of data and noise [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Threads [default: one per core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_frames = self.max_frames.unwrap_or(limits.max_frames);
        limits.min_errors = self.min_errors.map_or(limits.min_errors, |errors| {
            if errors == 0 { u64::MAX } else { errors }
        });
        (limits.seed, limits.threads) = (
            self.seed.unwrap_or(limits.seed),
            self.threads.map(usize::from),
        );
        limits
    }

    /// The one point that `compare` and `sweep` add, if `ebn0` asks for it.
    pub fn at(&self, ebn0: Option<f64>) -> Result<Option<(Channel, Limits)>> {
        if ebn0.is_none() && self.max_frames.or(self.min_errors).or(self.seed).is_some() {
            return Err(Error::new(
                "--max-frames, --min-errors and --seed have no effect without --ebn0; add that",
            ));
        }
        Ok(ebn0.map(|db| (awgn(db), self.limits())))
    }
}

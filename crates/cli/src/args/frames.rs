//! Which frames to decode.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use sim::files::{LlrFile, LlrOptions, LlrScale};
use sim::{Design, Error, Frames, RandomFrames, Result};

use super::values::{awgn, count};
use crate::terminal;

#[derive(Clone, Copy, ValueEnum)]
enum Scale {
    Real,
    Quantised,
}

#[derive(Args)]
#[command(next_help_heading = "LLRs from a file")]
pub struct LlrArgs {
    /// Channel LLRs, a frame a line: text, .npy, .hex, .bin, .coe or .mif
    #[arg(long, value_name = "FILE", group = "llr_file")]
    llr: Option<PathBuf>,
    /// The same, but a frame is the E LLRs in the order sent; de-interleaving and rate recovery follow
    #[arg(long, value_name = "FILE", group = "llr_file")]
    received: Option<PathBuf>,
    /// A positive number means bit 1
    #[arg(long, requires = "llr_file")]
    llr_negated: bool,
    /// Each frame is in bit-reversed order
    #[arg(long, requires = "llr_file")]
    llr_bit_reversed: bool,
    /// Each column is a frame
    #[arg(long, requires = "llr_file")]
    llr_columns: bool,
    /// For fixed point [default: quantised if every number is whole]
    #[arg(long, requires = "llr_file", value_name = "SCALE")]
    llr_scale: Option<Scale>,
    /// The file holds words in this radix
    #[arg(long, requires = "llr_file", value_name = "RADIX")]
    llr_radix: Option<u32>,
    /// Bits of an LLR in a word [default: as the file shows, or channel_bits]
    #[arg(long, requires = "llr_file", value_name = "BITS")]
    llr_bits: Option<u32>,
    /// LLRs in a word
    #[arg(long, requires = "llr_file", value_name = "COUNT")]
    llr_per_word: Option<u32>,
    /// A word's first LLR is in its high bits
    #[arg(long, requires = "llr_file")]
    llr_msb_first: bool,
    /// Words are sign and magnitude
    #[arg(long, requires = "llr_file")]
    llr_sign_magnitude: bool,
}

impl LlrArgs {
    fn path(&self) -> Option<&PathBuf> {
        self.llr.as_ref().or(self.received.as_ref())
    }

    /// The path of the LLR file and the options for reading it, if a file is named.
    pub fn file(&self) -> Option<(PathBuf, LlrOptions)> {
        let path = self.path()?;
        let mut options = LlrOptions::default();
        options.received = self.received.is_some();
        options.negated = self.llr_negated;
        options.columns = self.llr_columns;
        options.radix = self.llr_radix;
        options.item_bits = self.llr_bits;
        options.scale = self.llr_scale.map(|scale| match scale {
            Scale::Real => LlrScale::Real,
            Scale::Quantised => LlrScale::Quantised,
        });
        let packing = &mut options.packing;
        packing.per_word = self.llr_per_word;
        packing.msb_first = self.llr_msb_first;
        packing.sign_magnitude = self.llr_sign_magnitude;
        packing.bit_reversed = self.llr_bit_reversed;
        Some((path.clone(), options))
    }

    pub fn read(&self, design: &Design) -> Result<Option<LlrFile>> {
        let Some((path, options)) = self.file() else {
            return Ok(None);
        };
        let file = LlrFile::read(&path, design, options)?;
        terminal::warn(file.notes());
        Ok(Some(file))
    }

    /// The files that a command on `design` reads.
    pub fn inputs(&self, design: &Design) -> Vec<PathBuf> {
        design
            .files()
            .into_iter()
            .chain(self.path().cloned())
            .collect()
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
        conflicts_with = "llr_file",
        value_name = "NUMBER"
    )]
    first_frame: u64,
    /// Send them over AWGN at this Eb/N0, not over the config's channel
    #[arg(
        long,
        conflicts_with = "llr_file",
        value_name = "DB",
        allow_negative_numbers = true
    )]
    ebn0: Option<f64>,
    #[command(flatten)]
    pub file: LlrArgs,
}

impl FrameArgs {
    pub fn frames(&self, design: &Design) -> Result<Frames> {
        let Some(file) = self.file.read(design)? else {
            let mut random = RandomFrames::default();
            random.seed = self.seed.unwrap_or(random.seed);
            random.count = self.frames.unwrap_or(random.count);
            random.first = self.first_frame;
            random.channel = self.ebn0.map(awgn);
            return Ok(Frames::Random(random));
        };
        if self.seed.is_some() {
            terminal::warn(&["--seed has no effect on LLRs from a file".into()]);
        }
        let Some(count) = self.frames else {
            return Ok(Frames::File(file));
        };
        let short = || {
            Error::new(format!(
                "the LLR file has {0} frame(s); use 1 to {0}",
                file.frames().len() as u64 / design.segments()
            ))
            .within("--frames")
        };
        file.part(0, count.saturating_mul(design.segments()) as usize)
            .map(Frames::File)
            .ok_or_else(short)
    }
}

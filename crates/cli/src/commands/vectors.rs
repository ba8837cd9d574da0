use std::path::PathBuf;

use sim::files::{WordFormat, write_file};
use sim::{Error, Format, Result, VectorOptions};

use crate::args::{FrameArgs, Settings, protect};
use crate::terminal;

/// Write LLRs, the mask, expected bits, the program and the schedule for a testbench
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  polarsim vectors nr-fast-ssc --dir vectors --frames 8 --llrs-per-word 16"
)]
pub struct Vectors {
    /// A RON file, or the name of a preset
    config: String,
    /// The folder to write into
    #[arg(long, value_name = "FOLDER", default_value = "vectors")]
    dir: PathBuf,
    /// The kinds of file
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "hex,bin,coe,mif,txt"
    )]
    kinds: Vec<WordFormat>,
    /// LLRs in a word [default: 1]
    #[arg(long, value_name = "COUNT")]
    llrs_per_word: Option<u32>,
    /// Mask bits and decoded bits in a word [default: 1]
    #[arg(long, value_name = "COUNT")]
    bits_per_word: Option<u32>,
    /// A word's first item is in its high bits
    #[arg(long)]
    msb_first: bool,
    /// Write LLRs as sign and magnitude
    #[arg(long)]
    sign_magnitude: bool,
    /// Write LLRs in bit-reversed order
    #[arg(long)]
    bit_reversed: bool,
    /// Write the mask and u in bit-reversed order
    #[arg(long)]
    bit_reversed_mask: bool,
    /// Leave out the five corner frames
    #[arg(long)]
    no_corners: bool,
    /// What to print: text, or json for the manifest
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    frames: FrameArgs,
}

impl Vectors {
    pub fn run(self) -> Result<()> {
        if ![Format::Text, Format::Json].contains(&self.format) {
            return Err(Error::new(
                "vectors prints text or json; --kinds chooses the files",
            ));
        }
        let design = self.settings.design(&self.config)?;
        let mut options = VectorOptions::default();
        options.formats = self.kinds;
        options.corners = !self.no_corners;
        options.llr.per_word = self.llrs_per_word;
        options.bits.per_word = self.bits_per_word;
        options.llr.msb_first = self.msb_first;
        options.bits.msb_first = self.msb_first;
        options.llr.bit_reversed = self.bit_reversed;
        options.bits.bit_reversed = self.bit_reversed_mask;
        options.llr.sign_magnitude = self.sign_magnitude;
        let files = sim::vectors(&design, &self.frames.frames(&design)?, &options)?;
        let printed = match (self.format, files.last()) {
            (Format::Json, Some((_, manifest))) => manifest.clone(),
            _ => format!(
                "wrote {} files to {}; manifest.json describes them\n",
                files.len(),
                self.dir.display()
            ),
        };
        std::fs::create_dir_all(&self.dir).map_err(|error| Error::io(&self.dir, error))?;
        let paths: Vec<PathBuf> = files.iter().map(|(name, _)| self.dir.join(name)).collect();
        protect(&paths, self.frames.file.inputs(&design))?;
        for (path, (_, text)) in paths.iter().zip(&files) {
            write_file(path, text)?;
        }
        terminal::print(&printed)
    }
}

use std::path::PathBuf;

use sim::{Encoded, Result};

use crate::args::{Emit, Forms, Settings};
use crate::terminal;

const EXAMPLES: &str = "\
Example, with the decoded bits of a random frame as the payload:
  polarsim vectors nr-fast-ssc --dir . --kinds txt --no-corners
  polarsim encode nr-fast-ssc --payload bits.txt";

/// Turn payloads into the bits that are sent, with any CRC, interleavers and rate matching
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Encode {
    /// A RON file, or the name of a preset
    config: String,
    /// A string of 0 and 1 on each line, without the CRC
    #[arg(long, value_name = "FILE")]
    payload: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    emit: Emit,
}

impl Encode {
    pub fn run(self) -> Result<()> {
        self.emit.offer(Forms::TextOrJson)?;
        let design = self.settings.design(&self.config)?;
        self.emit
            .prepare([], design.files().into_iter().chain([self.payload.clone()]))?;
        let encoded = Encoded::new(&design, &self.payload)?;
        terminal::warn(encoded.notes());
        self.emit.emit(&encoded)
    }
}

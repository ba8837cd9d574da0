use sim::{Report, Result};

use crate::args::{Emit, Forms, Settings};

/// Count a frame's cycles without data, at any size
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarsim latency paper-bec --set code.length=2^27")]
pub struct Latency {
    /// A RON file, or the name of a preset
    config: String,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    emit: Emit,
}

impl Latency {
    pub fn run(self) -> Result<()> {
        self.emit.offer(Forms::Table)?;
        let design = self.settings.design(&self.config)?;
        self.emit.prepare([], design.files())?;
        self.emit.emit(&Report::new(&design)?)
    }
}

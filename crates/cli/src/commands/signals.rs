use std::path::PathBuf;

use sim::Result;

use crate::args::{Emit, Forms};

/// List a dump's signals, and draft a map for `check`
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  polarsim run fig3-p2 --trace dump.vcd\n  polarsim signals dump.vcd --draft-map map.ron"
)]
pub struct Signals {
    /// A VCD, FST or GHW file, or a logic analyser's CSV
    dump: PathBuf,
    /// Keep only the names that contain this
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true
    )]
    matching: String,
    /// Write a commented map to start from; an existing file is kept
    #[arg(long, value_name = "FILE")]
    draft_map: Option<PathBuf>,
    #[command(flatten)]
    emit: Emit,
}

impl Signals {
    pub fn run(self) -> Result<()> {
        self.emit.offer(Forms::TextOrJson)?;
        self.emit.prepare(&self.draft_map, [self.dump.clone()])?;
        let signals = rtl_check::Signals::read(&self.dump, &self.matching)?;
        if let Some(path) = &self.draft_map {
            super::init::write_new(path, &signals.draft_map())?;
        }
        self.emit.emit(&signals)
    }
}

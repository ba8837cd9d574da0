use std::path::{Path, PathBuf};

use sim::files::write_file;
use sim::{Error, Result};

use crate::terminal;

/// Write a commented config to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  polarsim init\n  polarsim init fast.ron --preset nr-fast-ssc")]
pub struct Init {
    /// The file to write; an existing one is kept
    #[arg(default_value = "decoder.ron")]
    file: PathBuf,
    /// Copy this preset
    #[arg(long, value_parser = sim::presets().map(|preset| preset.name).collect::<Vec<_>>(), hide_possible_values = true)]
    preset: Option<String>,
}

/// Writes a file that the user goes on to edit, and so must never be replaced.
pub fn write_new(path: &Path, text: &str) -> Result<()> {
    if path.is_file() {
        return Err(
            Error::new("the file exists; name another, or delete it first").within(path.display()),
        );
    }
    write_file(path, text)
}

impl Init {
    pub fn run(self) -> Result<()> {
        let preset = sim::presets().find(|preset| Some(preset.name) == self.preset.as_deref());
        write_new(
            &self.file,
            preset.map_or(sim::template(), |preset| preset.text),
        )?;
        terminal::print(&format!(
            "wrote {0}; try `polarsim run {0}`\n",
            self.file.display()
        ))
    }
}

use sim::{Format, Result, Table};

use crate::terminal;

/// List the built-in configs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarsim presets")]
pub struct Presets {
    /// What to print: text or json
    #[arg(long, default_value = "text")]
    format: Format,
}

impl Presets {
    pub fn run(self) -> Result<()> {
        let mut table = Table::new(["preset", "description"]);
        for preset in sim::presets() {
            table.row([preset.name, preset.summary()]);
        }
        terminal::print(&sim::Document::render(&table, self.format)?)
    }
}

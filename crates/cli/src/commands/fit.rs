use std::path::{Path, PathBuf};

use sim::files::write_file;
use sim::trace::Window;
use sim::{Document, Error, Format, Result};

use crate::args::{LlrArgs, Settings, protect};
use crate::outcome::Outcome;
use crate::terminal;

const EXAMPLES: &str = "\
Example, with the model's own waveform in place of your RTL's:
  polarsim run fig3-p2 --set pe.pipeline_cycles=1 --trace dump.vcd
  polarsim fit fig3-p2 dump.vcd --write-map found.ron -o fitted.ron
  polarsim check fitted.ron dump.vcd --map found.ron";

/// Write the simplest config that matches a waveform of your RTL; exit 1 if none is exact
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Fit {
    /// A RON file or a preset. It needs only `code`; what else it states is kept
    config: String,
    /// A VCD, FST or GHW file, or a logic analyser's CSV
    dump: PathBuf,
    /// A RON file that says how to read the dump's signals [default: they are found]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write the map that was found
    #[arg(long, value_name = "FILE", conflicts_with = "map")]
    write_map: Option<PathBuf>,
    /// Fit only these frames, counted from 1, as in 2 or 1:3
    #[arg(long, value_name = "RANGE")]
    frame: Option<Window>,
    /// Write the fitted config to this .ron file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to print: text or json
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    llr: LlrArgs,
}

fn folder(file: &Path) -> Option<PathBuf> {
    std::path::absolute(file)
        .ok()?
        .parent()?
        .canonicalize()
        .ok()
}

impl Fit {
    pub fn run(self) -> Result<Outcome> {
        if !matches!(self.format, Format::Text | Format::Json) {
            return Err(Error::new("this result is text or json").within("--format"));
        }
        let design = self.settings.design(&self.config)?;
        let inputs = self
            .llr
            .inputs(&design)
            .into_iter()
            .chain([self.dump.clone()])
            .chain(self.map.clone());
        protect(self.output.iter().chain(&self.write_map), inputs)?;
        let mut options = rtl_check::Options::default();
        options.llr_file = self.llr.file();
        options.frames = self.frame;

        let fit = rtl_check::fit(&design, &self.dump, self.map.as_deref(), &options)?;
        terminal::warn(&fit.warnings);
        if let (Some(path), Some(map)) = (&self.write_map, &fit.map) {
            write_file(path, map)?;
        }
        if let Some(path) = &self.output {
            write_file(path, &fit.config)?;
            if design.files().len() > 1 && folder(path) != folder(Path::new(&self.config)) {
                let warning = format!(
                    "{}: the path in `code` is as written, and counts from this file's folder",
                    path.display()
                );
                terminal::warn(&[warning]);
            }
        }
        terminal::print(&fit.render(self.format)?)?;
        Ok(if fit.exact {
            Outcome::Success
        } else {
            Outcome::Mismatch
        })
    }
}

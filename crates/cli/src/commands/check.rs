use std::path::PathBuf;

use sim::files::write_file;
use sim::trace::Window;
use sim::{Design, Error, Result};

use crate::args::{Emit, Forms, LlrArgs, Settings};
use crate::outcome::Outcome;
use crate::terminal;

const EXAMPLES: &str = "\
Example, with the model's own waveform in place of your RTL's:
  polarsim run fig3-p2 --trace dump.vcd
  polarsim signals dump.vcd --draft-map map.ron
  polarsim check fig3-p2 dump.vcd --map map.ron --junit report.xml";

/// Hold a waveform of your RTL against the model; exit 1 on a mismatch
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// A RON file, or the name of a preset
    config: String,
    /// A VCD, FST or GHW file, or a logic analyser's CSV
    dump: PathBuf,
    /// A RON file that says how to read the dump's signals
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// Check only these frames, counted from 1, as in 2 or 1:3
    #[arg(long, value_name = "RANGE")]
    frame: Option<Window>,
    /// Give some frames a config of their own, as in 2=long.ron; may be repeated
    #[arg(long, value_name = "RANGE=CONFIG")]
    frame_config: Vec<String>,
    /// Also write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write an .html page of model and RTL, which opens at the first divergence
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    llr: LlrArgs,
}

impl Check {
    fn frame_configs(&self) -> Result<Vec<(Window, Design)>> {
        let mut configs = Vec::new();
        for text in &self.frame_config {
            let place = |error: Error| error.within(format!("--frame-config {text}"));
            let Some((frames, config)) = text.split_once('=') else {
                return Err(place(Error::new("write RANGE=CONFIG, as in 2=long.ron")));
            };
            configs.push((
                frames.parse().map_err(place)?,
                self.settings.design(config)?,
            ));
        }
        Ok(configs)
    }

    pub fn run(self) -> Result<Outcome> {
        self.emit.offer(Forms::TextOrJson)?;
        let design = self.settings.design(&self.config)?;
        let configs = self.frame_configs()?;
        let inputs = self
            .llr
            .inputs(&design)
            .into_iter()
            .chain(configs.iter().flat_map(|(_, design)| design.files()))
            .chain([self.dump.clone(), self.map.clone()]);
        self.emit
            .prepare(self.junit.iter().chain(&self.trace), inputs)?;
        if let Some(path) = &self.trace
            && files::extension(path) != "html"
        {
            return Err(
                Error::new("a check is drawn as a page; name the file .html")
                    .within(path.display()),
            );
        }
        let mut options = rtl_check::Options::default();
        options.llr_file = self.llr.file();
        options.configs = configs;
        options.frames = self.frame;
        let report = rtl_check::check(&design, &self.dump, &self.map, &options)?;
        terminal::warn(&report.warnings);
        if let Some(path) = &self.junit {
            write_file(path, &report.junit())?;
        }
        if let Some(path) = &self.trace {
            report.write_page(path, &design, &options)?;
        }
        self.emit.emit(&report)?;
        Ok(if report.passed {
            Outcome::Success
        } else {
            Outcome::Mismatch
        })
    }
}

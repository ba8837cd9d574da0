//! The `--set` option, which changes fields of a config.

use clap::Args;
use sim::{Design, Error, Result, Source};

use crate::terminal;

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

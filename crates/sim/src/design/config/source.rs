//! A config as text, with the settings made on top of it.

use std::path::{Path, PathBuf};

use polar_core::{BlockLength, Invalid};

use super::pe_rule::PeRule;
use super::schema::VERSION;
use super::{Config, Construction, presets};
use crate::{Error, Result};
use files::ron::{RonFile, syntax};
use files::{bail, did_you_mean, quoted};

#[derive(Clone, Debug)]
struct Setting {
    path: String,
    value: String,
}

/// `2^10` as `1024`, and anything else as it is.
fn without_power(value: &str) -> String {
    let exponent = value
        .strip_prefix("2^")
        .and_then(|exponent| exponent.parse().ok());
    match exponent.and_then(|exponent| 1u64.checked_shl(exponent)) {
        Some(power) => power.to_string(),
        None => value.into(),
    }
}

/// A config that can still be changed by path.
#[derive(Clone, Debug)]
pub struct Source {
    original: RonFile,
    edited: RonFile,
    /// Paths inside the config are relative to this file.
    path: Option<PathBuf>,
    settings: Vec<Setting>,
    /// The rule for P, which has to wait until N is final.
    pe_rule: Option<PeRule>,
}

impl Source {
    /// Opens a file or, if there is none of that name, a preset.
    pub fn open(name: &str) -> Result<Self> {
        let path = Path::new(name);
        let is_file = path.exists() && !path.is_dir();
        if !is_file && let Some(preset) = presets().find(|preset| preset.name == name) {
            return Self::from_text(name, preset.text);
        }
        if !path.exists() && path.extension().is_none() && !name.contains(['/', '\\']) {
            let hint = did_you_mean(name, presets().map(|preset| preset.name));
            bail!(
                "{} is neither a file nor a preset.{hint} `polarsim presets` lists them",
                quoted(name)
            );
        }
        Self::new(RonFile::read(path)?, Some(path.into()))
    }

    /// A config from RON text. `name` stands for it in errors and reports.
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        Self::new(RonFile::new(name, text.into()), None)
    }

    fn new(file: RonFile, path: Option<PathBuf>) -> Result<Self> {
        file.parse::<Config>(VERSION)?;
        Ok(Self {
            edited: file.clone(),
            original: file,
            path,
            settings: Vec::new(),
            pe_rule: None,
        })
    }

    /// Sets the field at `path` to a RON value. A number may be written `2^10`, and `pe.count` may be
    /// a rule such as `N/2` or `N^0.5`.
    pub fn set(&mut self, path: &str, value: &str) -> Result<()> {
        let path = path.trim();
        let value = value.trim();
        self.edit(path, value)
            .map_err(|error| Error::new(error.message()).within(format_args!("{path}={value}")))?;
        self.settings.push(Setting {
            path: path.into(),
            value: value.into(),
        });
        Ok(())
    }

    fn edit(&mut self, path: &str, value: &str) -> Result<()> {
        if path == "pe.count" && value.starts_with('N') && value != "None" {
            self.pe_rule = Some(PeRule::parse(value)?);
            return Ok(());
        }

        let mut text = self.edited.text().to_string();
        if path.starts_with("scheduler.") {
            let named = syntax::get(&text, "scheduler").unwrap_or("Sc");
            if !named.starts_with("Custom") {
                text = syntax::set(&text, "scheduler", &format!("Custom(base: {named})"))?;
            }
        } else if path.starts_with("llr.") && syntax::get(&text, "llr").is_none() {
            bail!(
                "llr is Float, which has no fields; first set llr=Fixed(channel_bits: 6, internal_bits: 8)"
            );
        }
        let text = syntax::set(&text, path, &without_power(value))?;
        let edited = RonFile::new(self.edited.name(), text);
        edited.parse::<Config>(VERSION)?;
        self.edited = edited;
        if path == "pe.count" {
            self.pe_rule = None;
        }
        Ok(())
    }

    /// The text of the value at `path`, if the config or a setting states one.
    pub fn stated(&self, path: &str) -> Option<&str> {
        syntax::get(self.edited.text(), path)
    }

    /// The config with every setting made. A rule for P is not yet applied.
    pub(crate) fn config(&self) -> Result<Config> {
        Ok(self.edited.parse(VERSION)?)
    }

    /// The same source with its rule for P applied to `length`, if it has one.
    pub(crate) fn with_pe_rule_applied(&self, length: BlockLength) -> Result<Option<Self>> {
        let Some(rule) = self.pe_rule else {
            return Ok(None);
        };
        let mut fixed = self.clone();
        fixed.edit("pe.count", &rule.pes(length).to_string())?;
        Ok(Some(fixed))
    }

    pub(crate) fn name(&self) -> String {
        let stem = self.path.as_deref().and_then(Path::file_stem);
        stem.map_or(self.original.name().into(), |stem| {
            stem.to_string_lossy().into()
        })
    }

    /// The config's own file and its frozen-set file, where it has them.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.path.clone());
        if let Ok(config) = self.config()
            && let Construction::File { path, .. } = &config.code.construction
        {
            files.push(self.beside(path));
        }
        files
    }

    /// Where a path inside the config leads.
    pub(crate) fn beside(&self, path: &Path) -> PathBuf {
        self.path()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
            .join(path)
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Points at the setting or the line that holds the invalid field.
    pub(crate) fn explain(&self, invalid: Invalid) -> Error {
        let field = format!("{}.", invalid.field);
        let touches =
            |path: &str| field.starts_with(&format!("{path}.")) || path.starts_with(&field);
        match self.settings.iter().rfind(|setting| touches(&setting.path)) {
            Some(Setting { path, value }) => Error::new(invalid)
                .within(format_args!("{} with {path}={value}", self.original.name())),
            None => self
                .original
                .error_in(&invalid.field, invalid.message)
                .into(),
        }
    }
}

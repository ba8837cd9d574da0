//! A config as text, with the settings made on top of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use files::ron::{RonFile, field_names, syntax};
use files::{bail, did_you_mean, quoted};
use hw_model::Core;
use polar_core::{BlockLength, Channel, Invalid};

use super::parts::{CodePart, CorePart};
use super::pe_rule::PeRule;
use super::schema::VERSION;
use super::{CodeSection, Config, Construction, Traffic, presets};
use crate::{Error, Result};

/// One change that was made on top of the file, as by `--set PATH=VALUE`.
#[derive(Clone, Debug)]
struct Setting {
    path: String,
    value: String,
}

/// Whether `path` names the `code` of a config, or a field in it.
fn is_in_code(path: &str) -> bool {
    path == "code" || path.starts_with("code.")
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
    /// The file as the user wrote it, at whose lines errors point.
    original: Arc<RonFile>,
    code: Arc<CodePart>,
    core: Arc<CorePart>,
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
        let config: Config = file.parse(VERSION)?;
        Ok(Self {
            code: Arc::new(CodePart::of(&file, &config)),
            core: Arc::new(CorePart::of(file.text().into(), config)),
            original: Arc::new(file),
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

    /// Makes each setting that has been made on `other`, in the same order.
    pub fn copy_settings(&mut self, other: &Self) -> Result<()> {
        for Setting { path, value } in &other.settings {
            self.set(path, value)?;
        }
        Ok(())
    }

    fn edit(&mut self, path: &str, value: &str) -> Result<()> {
        if path == "pe.count" && value.starts_with('N') && value != "None" {
            self.pe_rule = Some(PeRule::parse(value)?);
            return Ok(());
        }

        let value = without_power(value);
        if is_in_code(path) {
            let text = syntax::set(&self.code.text, path, &value)?;
            self.code = Arc::new(CodePart::read(text)?);
            return Ok(());
        }

        let mut text = self.core.text.clone();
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
        self.core = Arc::new(CorePart::read(syntax::set(&text, path, &value)?)?);
        if path == "pe.count" {
            self.pe_rule = None;
        }
        Ok(())
    }

    /// The text of the value at `path`, if the config or a setting states one.
    pub fn stated(&self, path: &str) -> Option<&str> {
        if is_in_code(path) {
            syntax::get(&self.code.text, path)
        } else {
            syntax::get(&self.core.text, path)
        }
    }

    /// Each top-level field that the config or a setting states, with the text of its value.
    pub fn stated_fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let names = field_names::<Config>().iter();
        names.filter_map(|&name| Some((name, self.stated(name)?)))
    }

    /// The config with every setting made. A rule for P is not yet applied.
    pub(crate) fn config(&self) -> Config {
        let mut config = self.core.config.clone();
        config.code = self.code().clone();
        config
    }

    /// What the config says of its code.
    pub(crate) fn code(&self) -> &CodeSection {
        &self.code.section
    }

    /// The hardware that the config describes. Its P may still depend on N.
    pub(crate) fn core(&self) -> &Core {
        &self.core.core
    }

    /// The channel that random frames go through.
    pub(crate) fn channel(&self) -> Channel {
        self.core.config.channel
    }

    /// What random frames hold.
    pub(crate) fn traffic(&self) -> Traffic {
        self.core.config.traffic
    }

    /// The same source, with a number in place of any rule for P.
    pub(crate) fn with_pe_rule_applied(&self, length: BlockLength) -> Result<Self> {
        let mut applied = self.clone();
        if let Some(rule) = self.pe_rule {
            applied.edit("pe.count", &rule.pes(length).to_string())?;
        }
        Ok(applied)
    }

    /// The name of the file without its extension, or the name of the preset.
    pub(crate) fn name(&self) -> String {
        let stem = self.path.as_deref().and_then(Path::file_stem);
        stem.map_or(self.original.name().into(), |stem| {
            stem.to_string_lossy().into()
        })
    }

    /// The config's `name`, or else that of its file or preset.
    pub(crate) fn design_name(&self) -> String {
        self.core.config.name.clone().unwrap_or_else(|| self.name())
    }

    /// The config's own file and its frozen-set file, where it has them.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.path.clone());
        if let Construction::File { path, .. } = &self.code().construction {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_code_shares_the_core_that_has_been_read() {
        let first = Source::open("nr-dci").unwrap();
        let mut second = first.clone();
        second.set("code.construction.a", "20").unwrap();
        assert!(Arc::ptr_eq(&first.core, &second.core));
        assert_eq!(second.stated("code.construction.a"), Some("20"));
        assert_eq!(second.design().unwrap().sizes().unwrap().payload_bits, 20);

        // A change of the core does not bring the file's code back.
        second.set("pe.count", "3").unwrap();
        assert_eq!(second.design().unwrap().sizes().unwrap().payload_bits, 20);
    }

    #[test]
    fn the_extensions_of_a_file_hold_for_a_setting_of_its_code() {
        let text = "#![enable(explicit_struct_names)] // (a comment)
            Config(tie: One, code: CodeSection(length: 8, construction: Nr(k: 4)), pe: PeArray(count: 2))";
        let mut source = Source::from_text("named", text).unwrap();
        source.set("code.length", "16").unwrap();
        assert_eq!(source.design().unwrap().length().get(), 16);
        assert!(source.set("code", "(construction: Bch)").is_err());
    }
}

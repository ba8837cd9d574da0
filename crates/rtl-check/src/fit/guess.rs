//! A config in the making: the user's own, and settings on top of it.

use std::fmt::Display;

use files::ron::{RonFile, field_names, syntax};
use hw_model::Architecture;
use sim::{Design, Result, Source};

/// Whether a top-level field of a config is a section of its [`Architecture`].
pub(super) fn is_hardware(field: &str) -> bool {
    field_names::<Architecture>().contains(&field)
}

/// A config that `fit` is trying.
#[derive(Clone)]
pub(super) struct Guess<'a> {
    stated: &'a Source,
    /// The path and the value of each field that has been fitted, as for `--set` and in order.
    pub(super) settings: Vec<(String, String)>,
    /// The text of its architecture alone, which is much quicker to read than a whole config with its code.
    pub(super) hardware: String,
}

impl<'a> Guess<'a> {
    pub(super) fn new(stated: &'a Source) -> Self {
        let mut fields = String::new();
        for (field, value) in stated.stated_fields() {
            if is_hardware(field) {
                fields += &format!("{field}: {value}, ");
            }
        }
        Self {
            stated,
            settings: Vec::new(),
            hardware: format!("({fields})"),
        }
    }

    /// Whether the user's own config states the field at `path`.
    pub(super) fn is_stated(&self, path: &str) -> bool {
        self.stated.stated(path).is_some()
    }

    /// The value that has been fitted for the field at `path`.
    pub(super) fn get(&self, path: &str) -> Option<&str> {
        let setting = self.settings.iter().find(|(own, _)| own == path);
        setting.map(|(_, value)| value.as_str())
    }

    pub(super) fn number(&self, path: &str) -> Option<u64> {
        self.get(path)?.parse().ok()
    }

    /// The same guess with one more setting. A field that the user has stated stays as it is.
    pub(super) fn with(&self, path: &str, value: impl Display) -> Self {
        let mut guess = self.clone();
        if self.is_stated(path) {
            return guess;
        }
        let value = value.to_string();
        if is_hardware(section(path)) {
            let Ok(hardware) = syntax::set(&self.hardware, path, &value) else {
                return guess;
            };
            guess.hardware = hardware;
        }
        match guess.settings.iter_mut().find(|(own, _)| own == path) {
            Some(setting) => setting.1 = value,
            None => guess.settings.push((path.into(), value)),
        }
        guess
    }

    /// The same guess without the settings whose paths begin with `prefix`.
    pub(super) fn without(&self, prefix: &str) -> Self {
        let kept = self
            .settings
            .iter()
            .filter(|(path, _)| !path.starts_with(prefix));
        kept.fold(Self::new(self.stated), |guess, (path, value)| {
            guess.with(path, value)
        })
    }

    /// How much a reader has to take in. Each entry of a table and each part of a scheduler counts. An
    /// overhead of one operation counts for more than a pipeline or a width, which would explain it by a cause.
    pub(super) fn complexity(&self) -> usize {
        let weight = |(path, value): &(String, String)| {
            let is_overhead = ["before_cycles", "after_cycles", ".latency_cycles"]
                .iter()
                .any(|end| path.ends_with(end));
            4 * (1 + value.matches([',', ':']).count()) + usize::from(is_overhead)
        };
        self.settings.iter().map(weight).sum()
    }

    pub(super) fn architecture(&self) -> Option<Architecture> {
        RonFile::new("", self.hardware.clone()).parse(1).ok()
    }

    pub(super) fn source(&self) -> Result<Source> {
        let mut source = self.stated.clone();
        for (path, value) in &self.settings {
            source.set(path, value)?;
        }
        Ok(source)
    }

    pub(super) fn design(&self) -> Result<Design> {
        self.source()?.design()
    }
}

/// The top-level field that a path is in.
pub(super) fn section(path: &str) -> &str {
    path.split('.').next().unwrap_or(path)
}

/// The guess with so many cycles at `path`. A cost of 0 is the default, and is not written.
pub(super) fn with_cycles<'a>(guess: &Guess<'a>, path: &str, cycles: u64) -> Guess<'a> {
    if cycles == 0 {
        guess.without(path)
    } else {
        guess.with(path, cycles)
    }
}

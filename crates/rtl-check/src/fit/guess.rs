//! A config in the making: the user's own, and settings on top of it.

use std::fmt::Display;

use files::ron::{RonFile, syntax};
use hw_model::Architecture;
use sim::{Design, Result, Source};

/// The fields of a config that make up an [`Architecture`].
const HARDWARE: [&str; 10] = [
    "pe",
    "scheduler",
    "memory",
    "partial_sums",
    "node_units",
    "controller",
    "frame",
    "in_flight",
    "list",
    "crc_check",
];

#[derive(Clone)]
pub(super) struct Guess<'a> {
    stated: &'a Source,
    /// As for `--set`, in order.
    pub(super) settings: Vec<(String, String)>,
    /// Its hardware alone. That is much quicker to read than a whole config with its code.
    pub(super) hardware: String,
}

impl<'a> Guess<'a> {
    pub(super) fn new(stated: &'a Source) -> Self {
        let mut fields = String::new();
        for field in HARDWARE {
            if let Some(value) = stated.stated(field) {
                fields += &format!("{field}: {value}, ");
            }
        }
        Self {
            stated,
            settings: Vec::new(),
            hardware: format!("({fields})"),
        }
    }

    /// Whether the user has settled it.
    pub(super) fn is_stated(&self, path: &str) -> bool {
        self.stated.stated(path).is_some()
    }

    /// The value that has been found for it.
    pub(super) fn get(&self, path: &str) -> Option<&str> {
        let setting = self.settings.iter().find(|(own, _)| own == path);
        setting.map(|(_, value)| value.as_str())
    }

    pub(super) fn number(&self, path: &str) -> Option<u64> {
        self.get(path)?.parse().ok()
    }

    /// What the user has stated stays as it is.
    pub(super) fn with(&self, path: &str, value: impl Display) -> Self {
        let mut guess = self.clone();
        if self.is_stated(path) {
            return guess;
        }
        let value = value.to_string();
        if HARDWARE.contains(&section(path)) {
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

    /// Without the settings whose paths begin so.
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

/// No cycles are the default, and are not written.
pub(super) fn with_cycles<'a>(guess: &Guess<'a>, path: &str, cycles: u64) -> Guess<'a> {
    if cycles == 0 {
        guess.without(path)
    } else {
        guess.with(path, cycles)
    }
}

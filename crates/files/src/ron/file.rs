//! A RON file whose errors point at their line.

use std::fmt::Display;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::syntax;
use crate::error::did_you_mean;
use crate::text::read_text;
use crate::{Error, Result};

/// The text of a config or a signal map.
#[derive(Clone, Debug)]
pub struct RonFile {
    pub name: String,
    pub text: String,
}

impl RonFile {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self {
            name: path.display().to_string(),
            text: read_text(path)?,
        })
    }

    /// Deserialises it, if its `version` is no newer than `version`.
    pub fn parse<T: DeserializeOwned>(&self, version: u32) -> Result<T> {
        let stated =
            syntax::get(&self.text, "version").and_then(|stated| stated.parse::<u32>().ok());
        if let Some(stated) = stated.filter(|stated| !(1..=version).contains(stated)) {
            return Err(self.error_in(
                "version",
                format!("this polarsim reads up to version {version}, not {stated}; upgrade it"),
            ));
        }
        let options = ron::Options::default()
            .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        options.from_str(&self.text).map_err(|error| {
            let ron::error::Position { line, col } = error.span.start;
            let start: usize = self
                .text
                .split_inclusive('\n')
                .take(line.saturating_sub(1))
                .map(str::len)
                .sum();
            let byte = start
                + self.text[start..]
                    .chars()
                    .take(col.saturating_sub(1))
                    .map(char::len_utf8)
                    .sum::<usize>();
            let byte = self.text.len() - self.text[byte..].trim_start().len();
            Error::at_byte(
                &self.name,
                &self.text,
                byte.min(self.text.trim_end().len()),
                describe(error.code),
            )
        })
    }

    /// An error that points at the value of `field`, a path such as `pe.count`.
    pub fn error_in(&self, field: &str, message: impl Display) -> Error {
        Error::at_byte(
            &self.name,
            &self.text,
            syntax::locate(&self.text, field).start,
            format!("{field}: {message}"),
        )
    }
}

fn describe(error: ron::Error) -> String {
    let unknown = |what: &str, found: &str, choices: &[&str]| {
        format!(
            "unknown {what} `{found}`.{} The choices are: {}",
            did_you_mean(found, choices),
            choices.join(", ")
        )
    };
    match error {
        ron::Error::NoSuchStructField {
            expected, found, ..
        } => unknown("field", &found, expected),
        ron::Error::NoSuchEnumVariant {
            expected, found, ..
        } => unknown("name", &found, expected),
        ron::Error::MissingStructField { field, .. } => {
            format!("the field `{field}` is missing; add it")
        }
        ron::Error::ExpectedString => {
            "expected text in double quotes; in a shell, put single quotes round the whole".into()
        }
        ron::Error::ExpectedIdentifier => "expected a name without quotes".into(),
        ron::Error::ExpectedInteger | ron::Error::IntegerOutOfBounds => {
            "expected a whole number from 0, within the field's limit".into()
        }
        ron::Error::ExpectedComma => {
            "expected a comma or a closing bracket; a count has no decimal point".into()
        }
        ron::Error::ExpectedNamedStructLike(_) | ron::Error::ExpectedStructLike => {
            "expected `(field: value, ...)`".into()
        }
        other => other.to_string(),
    }
}

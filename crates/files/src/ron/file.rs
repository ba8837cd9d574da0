//! A RON file whose errors point at their line.

use std::fmt::Display;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::{syntax, tokens};
use crate::error::did_you_mean;
use crate::text::read_text;
use crate::{Error, Result};

/// The text of a config or a signal map.
#[derive(Clone, Debug)]
pub struct RonFile {
    name: String,
    text: String,
}

impl RonFile {
    /// Wraps text that is already in memory. Errors call the text `name`.
    pub fn new(name: &str, text: String) -> Self {
        Self {
            name: name.into(),
            text,
        }
    }

    /// The name by which errors refer to the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text of the file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self {
            name: path.display().to_string(),
            text: read_text(path)?,
        })
    }

    /// Deserialises the file. Fails if the file states a version that is not from 1 to `version`.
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
            let start = self.byte_at(error.span.start);
            let span = tokens::name_or_literal_at(&self.text, start);
            Error::at_span(&self.name, &self.text, span, describe(error.code))
        })
    }

    /// The offset of the first byte that is not white space, at or after a position that `ron` reports. The
    /// columns of `ron` count characters, not bytes.
    fn byte_at(&self, position: ron::error::Position) -> usize {
        let lines_before = self
            .text
            .split_inclusive('\n')
            .take(position.line.saturating_sub(1));
        let line_start: usize = lines_before.map(str::len).sum();
        let chars_before = self.text[line_start..]
            .chars()
            .take(position.col.saturating_sub(1));
        let byte = line_start + chars_before.map(char::len_utf8).sum::<usize>();
        let past_space = self.text.len() - self.text[byte..].trim_start().len();
        past_space.min(self.text.trim_end().len())
    }

    /// An error that points at the value of `field`, a path such as `pe.count`.
    pub fn error_in(&self, field: &str, message: impl Display) -> Error {
        Error::at_span(
            &self.name,
            &self.text,
            syntax::locate(&self.text, field),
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
            "expected brackets: `(field: value, ...)`, or `(value)` after a choice that takes one"
                .into()
        }
        other => other.to_string(),
    }
}

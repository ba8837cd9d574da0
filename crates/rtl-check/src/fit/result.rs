//! What a fit found.

use serde::Serialize;
use sim::{Document, Error, Format, Result};

use crate::report::Report;

/// The result of [`fit`](crate::fit).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// Whether `check` finds that the dump agrees with the config.
    pub exact: bool,
    /// The config, as commented RON.
    pub config: String,
    /// The map, if it was found and not given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<String>,
    /// What the dump leaves open.
    pub undetermined: Vec<String>,
    /// What the user should know about how the dump was read.
    pub warnings: Vec<String>,
    /// The config, held against the dump.
    pub check: Report,
}

impl Document for Fit {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(format!("{}\n{}", self.config, self.check.render(format)?)),
            Format::Json => Ok(serde_json::to_string_pretty(self)? + "\n"),
            _ => Err(Error::new("a fit is text or json")),
        }
    }
}

//! The two parts of a config that are edited apart: its code, and its core with all else.
//!
//! A setting reads only its own part again. So a sweep over codes reads its core once, and all
//! points share it.

use files::ron::{RonFile, syntax};
use hw_model::Core;

use super::schema::{CodeSection, Config, VERSION};
use crate::Result;

/// The `code` of a config, as text and as it was read.
#[derive(Debug)]
pub(super) struct CodePart {
    /// The text of a config that has no other field.
    pub(super) text: String,
    pub(super) section: CodeSection,
}

impl CodePart {
    /// The code of `file`, which has been read as `config`.
    pub(super) fn of(file: &RonFile, config: &Config) -> Self {
        Self {
            text: syntax::keep_only(file.text(), "code"),
            section: config.code.clone(),
        }
    }

    pub(super) fn read(text: String) -> Result<Self> {
        Ok(Self {
            section: parse(&text)?.code,
            text,
        })
    }
}

/// All of a config but its `code`, as text and as it was read.
#[derive(Debug)]
pub(super) struct CorePart {
    /// The text of a whole config. Its `code` is the one that the file had, and is not used.
    pub(super) text: String,
    pub(super) config: Config,
    pub(super) core: Core,
}

impl CorePart {
    /// The core's part of the config whose text is `text`, and which has been read as `config`.
    pub(super) fn of(text: String, config: Config) -> Self {
        Self {
            text,
            core: config.core(),
            config,
        }
    }

    pub(super) fn read(text: String) -> Result<Self> {
        let config = parse(&text)?;
        Ok(Self::of(text, config))
    }
}

/// Reads edited text. Its errors need no file name, since the setting that made the edit is their place.
fn parse(text: &str) -> Result<Config> {
    Ok(RonFile::new("", text.into()).parse(VERSION)?)
}

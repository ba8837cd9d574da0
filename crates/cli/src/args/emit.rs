//! Where a result goes.

use std::path::{Path, PathBuf};

use clap::Args;
use sim::{Document, Error, Format, Result};

use crate::terminal;

/// Refuses to write over an input, or to write one file twice.
pub fn protect<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = PathBuf>,
) -> Result<()> {
    let inputs: Vec<PathBuf> = inputs
        .into_iter()
        .filter_map(|input| real_path(&input))
        .collect();
    let mut written = Vec::new();
    for output in outputs {
        let refuse = |message: &str| Err(Error::new(message).within(output.display()));
        let Some(path) = real_path(output) else {
            return refuse("its folder does not exist; create it first");
        };
        if inputs.contains(&path) {
            return refuse("this file is an input of the command; write to another name");
        }
        if written.contains(&path) {
            return refuse("this file is already an output of the command; write to another name");
        }
        written.push(path);
    }
    Ok(())
}

/// The path without links. The file need not exist, but its folder must.
fn real_path(path: &Path) -> Option<PathBuf> {
    if let Ok(existing) = path.canonicalize() {
        return Some(existing);
    }
    let absolute = std::path::absolute(path).ok()?;
    let folder = absolute.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}

/// The formats that a command offers, if its result has no picture.
#[derive(Clone, Copy)]
pub enum Forms {
    /// Text and JSON only.
    TextOrJson,
    /// Text, JSON, CSV and Markdown.
    Table,
}

#[derive(Args)]
pub struct Emit {
    /// What to print: text, json, csv, markdown or svg
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write the result to a .txt, .json, .csv, .md, .svg, .png or .pdf file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
}

impl Emit {
    /// Refuses, before any work is done, a format that is not among `forms`.
    pub fn offer(&self, forms: Forms) -> Result<()> {
        let check = |format| match (forms, format) {
            (_, Format::Text | Format::Json) => Ok(()),
            (Forms::TextOrJson, _) => Err(Error::new("this result is text or json")),
            (Forms::Table, Format::Svg) => Err(Error::new(
                "this result has no picture; use text, json, csv or markdown",
            )),
            (Forms::Table, _) => Ok(()),
        };
        for path in &self.output {
            check(Format::to_save(path)?).map_err(|error| error.within(path.display()))?;
        }
        check(self.format).map_err(|error| error.within("--format"))
    }

    /// Checks the files of `--output` and the command's `other` outputs, before any work is done. No output
    /// may overwrite one of `inputs`, or another output.
    pub fn prepare<'a>(
        &'a self,
        other: impl IntoIterator<Item = &'a PathBuf>,
        inputs: impl IntoIterator<Item = PathBuf>,
    ) -> Result<()> {
        for path in &self.output {
            Format::to_save(path)?;
        }
        protect(self.output.iter().chain(other), inputs)
    }

    pub fn emit(&self, document: &dyn Document) -> Result<()> {
        let printed = document.render(self.format)?;
        for path in &self.output {
            document.save(path)?;
        }
        terminal::print(&printed)
    }
}

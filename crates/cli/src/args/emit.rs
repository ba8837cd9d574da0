//! Where a result goes.

use std::path::{Path, PathBuf};

use clap::Args;
use sim::files::write_file;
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

#[derive(Args)]
pub struct Emit {
    /// What to print: text, json, csv, markdown or svg
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write the result to a .txt, .json, .csv, .md or .svg file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
}

impl Emit {
    /// Checks these and the command's `other` outputs before any work is done.
    pub fn prepare<'a>(
        &'a self,
        other: impl IntoIterator<Item = &'a PathBuf>,
        inputs: impl IntoIterator<Item = PathBuf>,
    ) -> Result<()> {
        for path in &self.output {
            Format::of(path)?;
        }
        protect(self.output.iter().chain(other), inputs)
    }

    pub fn emit(&self, document: &dyn Document) -> Result<()> {
        let printed = document.render(self.format)?;
        for path in &self.output {
            let text = document.render(Format::of(path)?);
            write_file(path, &text.map_err(|error| error.within(path.display()))?)?;
        }
        terminal::print(&printed)
    }
}

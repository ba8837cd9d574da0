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
    let real = |path: &Path| {
        let folder = || {
            Some(
                std::path::absolute(path)
                    .ok()?
                    .parent()?
                    .canonicalize()
                    .ok()?
                    .join(path.file_name()?),
            )
        };
        path.canonicalize().ok().or_else(folder)
    };
    let mut taken: Vec<_> = inputs
        .into_iter()
        .filter_map(|input| Some((real(&input)?, "an input")))
        .collect();
    for output in outputs {
        let Some(path) = real(output) else {
            return Err(
                Error::new("its folder does not exist; create it first").within(output.display())
            );
        };
        if let Some((_, role)) = taken.iter().find(|(other, _)| *other == path) {
            return Err(Error::new(format!(
                "this file is {role} of the command; write to another name"
            ))
            .within(output.display()));
        }
        taken.push((path, "already an output"));
    }
    Ok(())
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
        self.output
            .iter()
            .try_for_each(|path| Format::of(path).map(drop))?;
        protect(self.output.iter().chain(other), inputs)
    }

    pub fn emit(&self, document: &dyn Document) -> Result<()> {
        let printed = document.render(self.format)?;
        for path in &self.output {
            write_file(
                path,
                &document
                    .render(Format::of(path)?)
                    .map_err(|error| error.within(path.display()))?,
            )?;
        }
        terminal::print(&printed)
    }
}

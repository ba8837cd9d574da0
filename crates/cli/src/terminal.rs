//! Standard output, warnings and errors.

use std::io::Write;

use clap::builder::styling::AnsiColor;
use sim::{Error, Result};

use crate::progress;

/// Unbuffered standard output.
pub struct Stdout {
    /// Whether to carry on once the reader has gone, for the sake of other outputs or the exit status.
    pub outlives_reader: bool,
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        progress::finish();
        let mut stdout = std::io::stdout().lock();
        match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
            Err(error)
                if !(self.outlives_reader && error.kind() == std::io::ErrorKind::BrokenPipe) =>
            {
                Err(error)
            }
            _ => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub fn print(text: &str) -> Result<()> {
    Stdout {
        outlives_reader: true,
    }
    .write_all(text.as_bytes())
    .map_err(|error| Error::from(error).within("standard output"))
}

/// Writes a warning or an error to stderr. The label has colour only on a terminal, and only without
/// `NO_COLOR`.
fn complain(kind: &str, colour: AnsiColor, text: &str) {
    let style = colour.on_default().bold();
    _ = writeln!(anstream::stderr(), "{style}{kind}:{style:#} {text}");
}

pub fn warn(notes: &[String]) {
    for note in notes {
        progress::suspend(|| complain("warning", AnsiColor::Yellow, note));
    }
}

pub fn fail(error: &Error) {
    complain("error", AnsiColor::Red, &error.in_colour());
}

/// The width for text: `COLUMNS`, or else the terminal's width, or else a width that holds the schedule of
/// Fig. 3 of Hashemi et al. in one piece.
pub fn width() -> usize {
    let columns = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok());
    columns
        .or(terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into()))
        .unwrap_or(160)
        .clamp(20, 10_000)
}

//! Cycle traces. A run and a stored trace give the same records, and every format is a [`Sink`] of them.

mod csv;
mod figure;
mod filter;
mod grid;
mod jsonl;
mod page;
mod perfetto;
mod query;
mod record;
mod waveform;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use filter::{Filter, Window};
pub use grid::text_grid;
pub use jsonl::Reader;
pub use page::Page;
pub use query::{Difference, Explanation};
pub(crate) use record::Recorder;
pub use record::{Cycle, Header};

use crate::{Error, Result};
use files::{Output, extension};

/// Takes the records of a trace in order.
pub trait Sink {
    /// The next cycle.
    fn cycle(&mut self, cycle: &Cycle) -> Result<()>;

    /// A frame has ended, with these information bits.
    fn frame(&mut self, _number: u64, _bits: &str) -> Result<()> {
        Ok(())
    }

    /// The trace has ended. Only now does a file appear.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// Where a streaming format writes.
pub(crate) trait Target: Write {
    fn close(self: Box<Self>) -> Result<()>;
}

impl Target for Output {
    fn close(self: Box<Self>) -> Result<()> {
        Ok(self.commit()?)
    }
}

/// Opens a trace file, in the format that its extension names.
pub fn create(path: &Path, header: &Header) -> Result<Box<dyn Sink>> {
    let output = || Output::create(path);
    let open = || -> Result<Box<dyn Sink>> {
        Ok(match extension(path).as_str() {
            "txt" => Box::new(grid::Grid::new(Box::new(output()?), 120)),
            "csv" => Box::new(csv::Csv::new(output()?)?),
            "jsonl" => Box::new(jsonl::Writer::new(output()?, header)?),
            "json" => Box::new(perfetto::Perfetto::new(output()?, header)?),
            "svg" => Box::new(figure::Figure::new(output()?, header)),
            "html" => Box::new(Page::create(path, header)?),
            "vcd" => waveform::vcd(output()?, header)?,
            "fst" => waveform::fst(output()?, header)?,
            _ => {
                return Err(Error::new(
                    "the extension names no trace format; use .txt, .csv, .jsonl, .html, .svg, .vcd, .fst, or .json for Perfetto",
                ));
            }
        })
    };
    Ok(Box::new(Named(
        open().map_err(|error| error.within(path.display()))?,
        path.into(),
    )))
}

/// Puts the file's name on its errors.
struct Named(Box<dyn Sink>, PathBuf);

impl Sink for Named {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.0
            .cycle(cycle)
            .map_err(|error| error.within(self.1.display()))
    }

    fn frame(&mut self, number: u64, bits: &str) -> Result<()> {
        self.0
            .frame(number, bits)
            .map_err(|error| error.within(self.1.display()))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.0
            .finish()
            .map_err(|error| error.within(self.1.display()))
    }
}

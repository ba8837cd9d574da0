//! A trace file, in the format that its name asks for.

use std::path::{Path, PathBuf};

use files::{Output, extension};

use super::{Cycle, Header, Page, Sink, csv, figure, grid, jsonl, perfetto, waveform};
use crate::{Error, Result};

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

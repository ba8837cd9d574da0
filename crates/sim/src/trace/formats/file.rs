//! A trace file, in the format that its name asks for.

use std::path::{Path, PathBuf};

use files::{Output, extension};

use super::page::Page;
use super::waveform::{Framing, Ports, map_of};
use super::{csv, figure, grid, jsonl, perfetto, waveform};
use crate::io::picture;
use crate::trace::record::{Cycle, Header};
use crate::trace::sink::{Extent, Sink};
use crate::{Design, Error, Result};

/// Opens a trace file, in the format that its extension names.
pub fn create(path: &Path, header: &Header) -> Result<Box<dyn Sink>> {
    open(path, header, None)
}

fn open(path: &Path, header: &Header, ports: Option<Ports>) -> Result<Box<dyn Sink>> {
    let output = || Output::create(path);
    let open = || -> Result<Box<dyn Sink>> {
        if let Some(kind) = picture::kind(path) {
            return Ok(Box::new(figure::Figure::new(output()?, kind, header)));
        }
        Ok(match extension(path).as_str() {
            "txt" => Box::new(grid::Grid::new(Box::new(output()?), 120)),
            "csv" => Box::new(csv::Csv::new(output()?, header)?),
            "jsonl" => Box::new(jsonl::Writer::new(output()?, header)?),
            "json" => Box::new(perfetto::Perfetto::new(output()?, header)?),
            "html" => Box::new(Page::create(path, header)?),
            "vcd" => waveform::vcd(output()?, header, Framing::new(header, ports))?,
            "fst" => waveform::fst(output()?, header, Framing::new(header, ports))?,
            _ => {
                return Err(Error::new(
                    "the extension names no trace format; use .txt, .csv, .jsonl, .html, .svg, .png, .pdf, .vcd, .fst, or .json for Perfetto",
                ));
            }
        })
    };
    let sink = open().map_err(|error| error.within(path.display()))?;
    Ok(Box::new(Named {
        sink,
        path: path.into(),
    }))
}

/// Opens a trace file for a run of `design`, as [`create`] does. A waveform then also shows the LLRs that come
/// in and the bits that go out, so that `check` can read it with [`waveform_map`].
pub fn create_with_ports(path: &Path, design: &Design) -> Result<Box<dyn Sink>> {
    open(path, &Header::new(design)?, Some(Ports::of(design)))
}

/// The text of the map with which `check` reads a waveform of [`create_with_ports`].
pub fn waveform_map(design: &Design) -> Result<String> {
    map_of(design, Ports::of(design))
}

/// A sink that adds the file's name to every error of the sink inside it.
struct Named {
    sink: Box<dyn Sink>,
    path: PathBuf,
}

impl Sink for Named {
    fn expect(&self, extent: &Extent) -> Result<()> {
        self.sink
            .expect(extent)
            .map_err(|error| error.within(self.path.display()))
    }

    fn channel_llrs(&mut self, number: u64, llrs: &[f64]) {
        self.sink.channel_llrs(number, llrs);
    }

    fn all_bits(&mut self, number: u64, u: &[u8]) {
        self.sink.all_bits(number, u);
    }

    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.sink
            .cycle(cycle)
            .map_err(|error| error.within(self.path.display()))
    }

    fn frame(&mut self, number: u64, bits: &str) -> Result<()> {
        self.sink
            .frame(number, bits)
            .map_err(|error| error.within(self.path.display()))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.sink
            .finish()
            .map_err(|error| error.within(self.path.display()))
    }
}

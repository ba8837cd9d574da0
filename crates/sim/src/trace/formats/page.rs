//! The interactive page: one HTML file that holds its script, its style and its deflated records.

use std::io::Write;
use std::path::{Path, PathBuf};

use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use files::Output;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde_json::json;

use crate::trace::record::{Cycle, Header, Value};
use crate::trace::sink::{Extent, Sink};
use crate::{Error, Result};

const TEMPLATE: &str = include_str!("../../../page/index.html");
const STYLE: &str = include_str!("../../../page/style.css");
const SCRIPTS: &[&str] = &[
    include_str!("../../../page/data.js"),
    include_str!("../../../page/dom.js"),
    include_str!("../../../page/strip.js"),
    include_str!("../../../page/wrong.js"),
    include_str!("../../../page/timeline.js"),
    include_str!("../../../page/tree.js"),
    include_str!("../../../page/details.js"),
    include_str!("../../../page/history.js"),
    include_str!("../../../page/paths.js"),
    include_str!("../../../page/flight.js"),
    include_str!("../../../page/frame.js"),
    include_str!("../../../page/main.js"),
];

/// The most PE results whose values a page holds. Later cycles have their schedule, but no values.
const MAX_RESULTS: usize = 600_000;

/// The JavaScript modules, joined into one script. Their names do not clash, so dropping the imports is
/// enough.
fn script() -> String {
    let lines = SCRIPTS
        .iter()
        .flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}

/// An HTML page that shows one or more timelines.
pub struct Page {
    path: PathBuf,
    data: DeflateEncoder<EncoderWriter<'static, GeneralPurpose, Output>>,
    cycles: u64,
    results: usize,
}

impl Page {
    /// The most cycles that a page holds, over all its timelines.
    pub const MAX_CYCLES: u64 = 300_000;

    /// A page with one timeline, to be filled as a [`Sink`].
    pub(super) fn create(path: &Path, header: &Header) -> Result<Self> {
        let mut page = Self::new(path)?;
        page.begin_timeline(header)?;
        Ok(page)
    }

    /// Starts a page without any timeline. The file appears at [`Self::commit`].
    pub fn new(path: &Path) -> Result<Self> {
        if files::extension(path) != "html" {
            return Err(
                Error::new("timelines are written as a page; name the file .html")
                    .within(path.display()),
            );
        }
        let mut output = Output::create(path)?;
        let head = TEMPLATE
            .split("<!-- data -->")
            .next()
            .unwrap_or("")
            .replace("/* style */", STYLE);
        output
            .write_all(head.as_bytes())
            .map_err(|error| Error::io(path, error))?;
        let data = DeflateEncoder::new(
            EncoderWriter::new(output, &STANDARD),
            Compression::default(),
        );
        Ok(Self {
            path: path.into(),
            data,
            cycles: 0,
            results: 0,
        })
    }

    fn line(&mut self, line: &impl serde::Serialize) -> Result<()> {
        // Most lines fit in this, and so need no second allocation.
        let mut bytes = Vec::with_capacity(1024);
        serde_json::to_writer(&mut bytes, line)?;
        bytes.push(b'\n');
        self.data
            .write_all(&bytes)
            .map_err(|error| Error::io(&self.path, error))
    }

    pub(crate) fn begin_timeline(&mut self, header: &Header) -> Result<()> {
        self.line(&json!({"timeline": header}))
    }

    fn count_cycle(&mut self) -> Result<()> {
        self.has_room_for(1)?;
        self.cycles += 1;
        Ok(())
    }

    pub(crate) fn has_room_for(&self, cycles: u64) -> Result<()> {
        if cycles > Self::MAX_CYCLES - self.cycles {
            let message = format!(
                "a page holds up to {} cycles; pick a window, such as --cycles 1:100000",
                Self::MAX_CYCLES
            );
            return Err(Error::new(message).within(self.path.display()));
        }
        Ok(())
    }

    /// Adds a timeline that was observed elsewhere: for each cycle its number, operation and stage.
    pub fn add_observed<'a>(
        &mut self,
        name: &str,
        cycles: impl IntoIterator<Item = (u64, &'a str, Option<u8>)>,
    ) -> Result<()> {
        self.line(&json!({"timeline": {"name": name, "observed": true}}))?;
        for (cycle, op, stage) in cycles {
            self.count_cycle()?;
            self.line(&json!({"cycle": cycle, "op": op, "phase": "work", "stage": stage}))?;
        }
        Ok(())
    }

    /// Makes the page open at `cycle`, with a note above it.
    pub fn focus(&mut self, cycle: u64, note: &str) -> Result<()> {
        self.line(&json!({"focus": cycle, "note": note}))
    }

    /// Marks a value of the first timeline as wrong. `value` has the keys of `value_error` in the report of
    /// `check`.
    pub fn mark_wrong(&mut self, value: &impl serde::Serialize) -> Result<()> {
        self.line(&json!({"wrong": value}))
    }

    /// Finishes the page, and puts the file in place.
    pub fn commit(self) -> Result<()> {
        let tail = TEMPLATE
            .split("<!-- data -->")
            .nth(1)
            .unwrap_or("")
            .replace("/* script */", &script());
        let close = || {
            let mut output = self.data.finish()?.finish()?;
            output.write_all(tail.as_bytes()).map(|()| output)
        };
        let output = close().map_err(|error| Error::io(&self.path, error))?;
        Ok(output.commit()?)
    }
}

impl Sink for Page {
    fn expect(&self, extent: &Extent) -> Result<()> {
        self.has_room_for(extent.cycles())
    }

    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.count_cycle()?;
        self.results += cycle.busy_pes();
        let mut cycle = cycle.clone();
        for values in cycle.values_mut() {
            if self.results > MAX_RESULTS {
                values.clear();
            }
            // Four digits are enough to read, and take a third of the space.
            for Value(value) in values {
                if value.fract() != 0.0 {
                    *value = format!("{value:.3e}").parse().unwrap_or(*value);
                }
            }
        }
        self.line(&cycle)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.commit()
    }
}

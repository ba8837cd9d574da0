//! The stored form of a trace: JSON Lines, versioned, with a last line that proves it whole.

use std::fs::File;
use std::io::{BufRead, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use files::Output;
use files::text::open_text;
use serde::{Deserialize, Serialize};

use crate::trace::record::{Cycle, Header};
use crate::trace::sink::Sink;
use crate::{Error, Result};

const FORMAT: &str = "polarsim-trace";
const VERSION: u32 = 1;
const MAX_LINE_BYTES: u64 = 256 << 20;

/// One line of a stored trace. `H` and `C` are a header and a cycle, borrowed for writing and owned for
/// reading.
#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Line<H, C> {
    Header {
        format: String,
        version: u32,
        #[serde(flatten)]
        header: H,
    },
    Cycle(C),
    Frame {
        frame: u64,
        bits: String,
    },
    End {
        cycles: u64,
    },
}

pub(super) struct Writer {
    output: Output,
    cycles: u64,
}

impl Writer {
    pub(super) fn new(output: Output, header: &Header) -> Result<Self> {
        let mut writer = Self { output, cycles: 0 };
        writer.write(&Line::Header {
            format: FORMAT.into(),
            version: VERSION,
            header,
        })?;
        Ok(writer)
    }

    fn write(&mut self, line: &Line<&Header, &Cycle>) -> Result<()> {
        serde_json::to_writer(&mut self.output, line)?;
        Ok(self.output.write_all(b"\n")?)
    }
}

impl Sink for Writer {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.cycles += 1;
        self.write(&Line::Cycle(cycle))
    }

    fn frame(&mut self, frame: u64, bits: &str) -> Result<()> {
        self.write(&Line::Frame {
            frame,
            bits: bits.into(),
        })
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.write(&Line::End {
            cycles: self.cycles,
        })?;
        Ok(self.output.commit()?)
    }
}

/// Reads the lines of a file, with either kind of line ending. Blank lines and comments are skipped.
struct Lines {
    path: PathBuf,
    input: Box<dyn BufRead>,
    number: u64,
    bytes: Vec<u8>,
}

impl Lines {
    fn fail(&self, message: impl std::fmt::Display) -> Error {
        Error::at_line(&self.path, self.number.max(1), message)
    }

    /// Reads the next line into `bytes`, and says whether there was one.
    fn advance(&mut self) -> Result<bool> {
        loop {
            self.bytes.clear();
            let read = self
                .input
                .by_ref()
                .take(MAX_LINE_BYTES)
                .read_until(b'\n', &mut self.bytes);
            if read.map_err(|error| Error::io(&self.path, error))? == 0 {
                return Ok(false);
            }
            self.number += 1;
            if !matches!(self.bytes.trim_ascii(), [] | [b'#', ..] | [b'/', b'/', ..]) {
                return Ok(true);
            }
        }
    }

    fn parse(&self) -> Result<Line<Header, Cycle>> {
        serde_json::from_slice(&self.bytes).map_err(|error| match error.is_eof() {
            true => self.fail("the trace is cut off in this line; write it again"),
            false => self.fail(format!(
                "this is not a line of a polarsim trace ({error}); write one with `run --trace FILE.jsonl`"
            )),
        })
    }
}

fn has_end_line(path: &Path) -> std::io::Result<bool> {
    // To open a pipe again would wait for another writer.
    if !path.is_file() {
        return Ok(false);
    }
    let mut file = File::open(path)?;
    file.seek(SeekFrom::End(-128))?;
    let mut tail = Vec::new();
    file.read_to_end(&mut tail)?;
    let last_line = tail
        .trim_ascii_end()
        .rsplit(|&byte| byte == b'\n')
        .next()
        .unwrap_or(&[]);
    Ok(matches!(
        serde_json::from_slice(last_line),
        Ok(Line::<Header, Cycle>::End { .. })
    ))
}

/// Reads a stored trace, a line at a time.
pub struct Reader {
    lines: Lines,
    header: Header,
    cycles: u64,
}

impl Reader {
    /// Opens a trace and reads its header.
    pub fn open(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Stamp {
            version: u32,
        }
        let mut lines = Lines {
            path: path.into(),
            input: open_text(path)?,
            number: 0,
            bytes: Vec::new(),
        };
        lines.advance()?;
        if let Ok(Stamp { version }) = serde_json::from_slice(&lines.bytes)
            && version > VERSION
        {
            return Err(lines.fail(format!(
                "the trace has version {version}, and this polarsim reads up to {VERSION}; upgrade it"
            )));
        }
        match lines.parse()? {
            Line::Header { format, header, .. }
                if format == FORMAT
                    && header.length.is_power_of_two()
                    && header.mask.len() as u64 == header.length =>
            {
                Ok(Self {
                    lines,
                    header,
                    cycles: 0,
                })
            }
            _ => Err(lines.fail("a trace starts with its header line; write it again")),
        }
    }

    /// The header, which describes the design that was traced.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The next cycle, or `None` at the end of a whole trace. `on_frame` gets the number and the bits of any
    /// frame that ends before that cycle.
    pub(crate) fn next_cycle(
        &mut self,
        mut on_frame: impl FnMut(u64, &str) -> Result<()>,
    ) -> Result<Option<Cycle>> {
        let lines = &mut self.lines;
        while lines.advance()? {
            match lines.parse()? {
                Line::Cycle(cycle) if cycle.fits(self.header.length) => {
                    self.cycles += 1;
                    return Ok(Some(cycle));
                }
                Line::Frame { frame, bits } => on_frame(frame, &bits)?,
                Line::End { cycles } if cycles != self.cycles => {
                    return Err(lines.fail(format!(
                        "the trace should have {cycles} cycles, and has {}; write it again",
                        self.cycles
                    )));
                }
                Line::End { .. } if lines.advance()? => {
                    return Err(
                        lines.fail("more follows the end of the trace; keep one trace to a file")
                    );
                }
                Line::End { .. } => return Ok(None),
                _ => {
                    return Err(lines
                        .fail("this line does not fit the trace's header; write the trace again"));
                }
            }
        }
        Err(lines.fail("the trace is cut off: its end line is missing; write it again"))
    }

    /// Checks that the trace is not cut off. The rest of the file is read only if the end line seems to be
    /// missing.
    pub(crate) fn skip_to_end(self) -> Result<()> {
        if has_end_line(&self.lines.path).unwrap_or(false) {
            return Ok(());
        }
        self.copy_to(&mut [])
    }

    /// Sends the rest of the trace to `sinks`. The caller must then finish the sinks.
    pub fn copy_to(mut self, sinks: &mut [Box<dyn Sink + '_>]) -> Result<()> {
        while let Some(cycle) = self.next_cycle(|frame, bits| {
            sinks
                .iter_mut()
                .try_for_each(|sink| sink.frame(frame, bits))
        })? {
            sinks.iter_mut().try_for_each(|sink| sink.cycle(&cycle))?;
        }
        Ok(())
    }
}

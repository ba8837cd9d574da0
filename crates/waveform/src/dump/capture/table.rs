//! The rows and cells of a capture.
//!
//! The `csv` crate does not do here. Vivado does not escape a quote within quotes, and it tells a name from
//! a hex number only by the quotes, which that crate removes.

use std::fmt::Display;
use std::io::BufRead;
use std::ops::Range;
use std::path::{Path, PathBuf};

use files::{Error, Result, Stop};

/// The longest line. Signal Tap's header has the full name of every bit, so it can take megabytes.
const MAX_LINE_BYTES: usize = 1 << 24;

/// Analysers write commas. A spreadsheet may have put one of the others in their place.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

#[derive(Clone)]
struct Cell {
    /// Where the cell's content lies in the row's text, without its quotes and the spaces around it.
    span: Range<usize>,
    is_quoted: bool,
}

/// One line of a capture, without any empty cells at its end.
#[derive(Clone)]
pub(super) struct Row {
    /// The number of the line, from 1.
    pub(super) line: usize,
    /// Whether a line end follows the row. Without one, the last cell may be cut short.
    pub(super) is_terminated: bool,
    text: String,
    cells: Vec<Cell>,
}

/// The length of the first cell of `rest`. A cell in quotes goes on to the first quote that a separator or
/// the end of the line follows.
fn cell_length(rest: &str, separator: char) -> usize {
    let content = rest.trim_start_matches(' ');
    if let Some(inside) = content.strip_prefix('"') {
        for (at, _) in inside.match_indices('"') {
            let after = inside[at + 1..].trim_start_matches(' ');
            if after.is_empty() || after.starts_with(separator) {
                return rest.len() - after.len();
            }
        }
    }
    rest.find(separator).unwrap_or(rest.len())
}

fn split(text: &str, separator: char) -> Vec<Cell> {
    let mut cells = Vec::new();
    let mut start = 0;
    while start <= text.len() {
        let end = start + cell_length(&text[start..], separator);
        let content = text[start..end].trim();
        let first = end - text[start..end].trim_start().len();
        let is_quoted = content.len() >= 2 && content.starts_with('"') && content.ends_with('"');
        let quote = usize::from(is_quoted);
        cells.push(Cell {
            span: first + quote..first + content.len() - quote,
            is_quoted,
        });
        start = end + 1;
    }
    // Vivado writes `""` for a character that it cannot print, so that is a cell unless all are quoted.
    let quotes_numbers = cells[0].is_quoted;
    let is_absent = |cell: &mut Cell| {
        text[cell.span.clone()].trim().is_empty() && (quotes_numbers || !cell.is_quoted)
    };
    while cells.pop_if(is_absent).is_some() {}
    cells
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The content of the cell in `column`, which counts from 0. It is empty if the row has no such cell.
    pub(super) fn cell(&self, column: usize) -> &str {
        match self.cells.get(column) {
            Some(cell) => self.text[cell.span.clone()].trim(),
            None => "",
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub(super) fn is_quoted(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| cell.is_quoted)
    }

    /// Makes the quotes of a quoted cell a part of its content.
    pub(super) fn keep_quotes(&mut self, column: usize) {
        let span = &mut self.cells[column].span;
        *span = span.start - 1..span.end + 1;
    }

    /// The columns after the first, which has the time, without the column of any `clock`.
    fn value_columns(&self, clock: Option<usize>) -> impl Iterator<Item = usize> {
        (1..self.len()).filter(move |column| Some(*column) != clock)
    }

    /// Whether all values are X. The time and the `clock` do not count.
    pub(super) fn is_unknown(&self, clock: Option<usize>) -> bool {
        let is_x = |digit: char| digit.eq_ignore_ascii_case(&'x');
        self.value_columns(clock)
            .all(|column| !self.cell(column).is_empty() && self.cell(column).chars().all(is_x))
    }

    /// Whether all values are those of `other`. The time and the `clock` do not count.
    pub(super) fn has_values_of(&self, other: &Self, clock: Option<usize>) -> bool {
        self.value_columns(clock)
            .all(|column| self.cell(column) == other.cell(column))
    }

    /// The column of the first cell that is `name`, in any case.
    pub(super) fn column_of(&self, name: &str) -> Option<usize> {
        self.cells()
            .position(|cell| cell.eq_ignore_ascii_case(name))
    }
}

/// A capture that is read a row at a time.
pub(super) struct Table {
    pub(super) path: PathBuf,
    reader: Box<dyn BufRead>,
    /// The number of the last line that was read.
    line: usize,
    /// Whether the last line ended in a carriage return, to which a line feed may belong.
    follows_return: bool,
    /// The separator of the cells. Until it is settled, each line has the first separator that is in it.
    separator: Option<char>,
}

impl Table {
    pub(super) fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.into(),
            reader: files::text::open_text(path)?,
            line: 0,
            follows_return: false,
            separator: None,
        })
    }

    /// Makes the separator of `header` that of all further rows.
    pub(super) fn settle_separator(&mut self, header: &Row) {
        self.separator = header.text.chars().find(|c| SEPARATORS.contains(c));
    }

    /// An error on the last line that was read.
    pub(super) fn fail(&self, message: impl Display) -> Error {
        Error::at_line(&self.path, self.line, message)
    }

    /// An error in a cell. Its place is the line and the column of the table, both from 1.
    pub(super) fn fail_at(&self, row: &Row, column: usize, message: impl Display) -> Error {
        let place = format!("{}:{}", row.line, column + 1);
        Error::at_line(&self.path, place, message)
    }

    /// Appends the next line to `bytes`, and returns whether a line end follows it.
    fn read_line(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        if std::mem::take(&mut self.follows_return) && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
        }
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(false);
            }
            if let Some(end) = buffer.iter().position(|byte| b"\r\n".contains(byte)) {
                bytes.extend_from_slice(&buffer[..end]);
                self.follows_return = buffer[end] == b'\r';
                self.reader.consume(end + 1);
                return Ok(true);
            }
            let length = buffer.len();
            bytes.extend_from_slice(buffer);
            self.reader.consume(length);
            if bytes.len() > MAX_LINE_BYTES {
                self.line += 1;
                return Err(self.fail("this line is over 16 MiB long; export fewer signals"));
            }
        }
    }

    /// The next row that has any cell, or `None` at the end of the file.
    pub(super) fn next_row(&mut self) -> Result<Option<Row>> {
        loop {
            Stop::check()?;
            let mut bytes = Vec::new();
            let is_terminated = self.read_line(&mut bytes)?;
            if bytes.is_empty() && !is_terminated {
                return Ok(None);
            }
            self.line += 1;
            let text = String::from_utf8_lossy(&bytes).into_owned();
            let own_separator = || text.chars().find(|c| SEPARATORS.contains(c));
            let cells = split(&text, self.separator.or_else(own_separator).unwrap_or(','));
            if !cells.is_empty() {
                return Ok(Some(Row {
                    line: self.line,
                    is_terminated,
                    text,
                    cells,
                }));
            }
        }
    }
}

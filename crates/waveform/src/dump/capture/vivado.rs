//! The CSV of Vivado's Integrated Logic Analyzer, as `write_hw_ila_data -csv_file` writes it:
//!
//! ```text
//! Sample in Buffer,Sample in Window,TRIGGER,u_dec/busy,u_dec/stage[2:0],u_dec/state[1:0]
//! Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,UNSIGNED,HEX
//! 0,0,1,0,4,"IDLE"
//! ```

use files::{Result, quoted};

use super::probe::{Number, Probe, Source, signal};
use super::radix::Radix;
use super::samples::{Next, Samples, cut_off, is_complete};
use super::table::{Row, Table};
use crate::dump::Ending;

pub(super) const IN_BUFFER: &str = "Sample in Buffer";
const IN_WINDOW: &str = "Sample in Window";

/// The column in which ChipScoPy can mark the samples that have no data.
const GAP_COLUMN: usize = 3;

/// The rows of an ILA's capture. The buffer is divided into windows, each with a trigger of its own.
pub(super) struct Vivado {
    header: Row,
    buffer_column: usize,
    window_column: usize,
    has_gap_column: bool,
    /// The first sample, until it is handed on. It is read early, since it shows which values have names.
    first: Option<Row>,
    /// The columns in which quotes would mark a name where a number is expected.
    number_columns: Vec<usize>,
    /// The most digits that the last column has, if it always has that many.
    last_digit_count: Option<usize>,
    /// The numbers that the last sample had in the buffer and in its window.
    last: Option<(u64, u64)>,
    /// The number of samples in the last window that has ended, or 0 if none has.
    window_size: u64,
}

/// The name of each column's radix, or `None` if `row` is not the row of radixes.
fn radix_names(row: &Row, window_column: usize) -> Option<Vec<String>> {
    let name = |cell: &str| cell.trim_start_matches("Radix - ").to_string();
    let names: Vec<String> = row.cells().map(name).collect();
    Radix::named(names.get(window_column)?).map(|_| names)
}

fn without_radix(column: usize, width: usize) -> Source {
    if width == 1 {
        return Source::bit(column);
    }
    Source::Unreadable {
        column,
        reason:
            "has no radix, since the capture lacks the row `Radix - …` below its header; export \
                 it with -csv_file and not -legacy_csv_file, or add that row"
                .into(),
    }
}

impl Vivado {
    /// Reads up to the first sample, and returns the probes too.
    pub(super) fn open(table: &mut Table) -> Result<(Self, Vec<Probe>)> {
        let (header, buffer_column) = loop {
            let Some(row) = table.next_row()? else {
                return Err(table.fail(format!(
                    "no column is named `{IN_BUFFER}`; separate the cells with commas"
                )));
            };
            if let Some(column) = row.column_of(IN_BUFFER) {
                break (row, column);
            }
        };
        table.settle_separator(&header);
        let Some(window_column) = header.column_of(IN_WINDOW) else {
            return Err(table.fail(format!(
                "no column is named `{IN_WINDOW}`, so gaps would not show; export the capture again"
            )));
        };
        let has_gap_column = header.cell(GAP_COLUMN) == "GAP";

        let mut first = table.next_row()?;
        let mut radixes = first
            .as_ref()
            .and_then(|row| radix_names(row, window_column));
        if let Some(radixes) = &mut radixes {
            // ChipScoPy gives its column of gaps no radix.
            if has_gap_column && radixes.len() + 1 == header.len() {
                radixes.insert(GAP_COLUMN, "UNSIGNED".into());
            }
            if radixes.len() != header.len() {
                return Err(table.fail(format!(
                    "this row has {} radixes for {} columns; export the capture again",
                    radixes.len(),
                    header.len()
                )));
            }
            first = table.next_row()?;
        }
        if first.is_none() {
            return Err(table.fail("the capture has no samples; trigger the ILA, and export again"));
        }

        let mut vivado = Self {
            header,
            buffer_column,
            window_column,
            has_gap_column,
            first,
            number_columns: Vec::new(),
            last_digit_count: None,
            last: None,
            window_size: 0,
        };
        let probes = vivado.probes(table, radixes.as_deref())?;
        Ok((vivado, probes))
    }

    /// Whether a cell holds the name of a value. Vivado quotes nothing else, but a spreadsheet that quotes
    /// the header may have quoted any cell.
    fn is_name(&self, row: &Row, column: usize) -> bool {
        row.is_quoted(column) && !self.header.is_quoted(self.buffer_column)
    }

    fn probes(&mut self, table: &Table, radixes: Option<&[String]>) -> Result<Vec<Probe>> {
        let mut probes = Vec::new();
        for column in 0..self.header.len() {
            let is_gap_column = self.has_gap_column && column == GAP_COLUMN;
            if column == self.buffer_column || column == self.window_column || is_gap_column {
                continue;
            }
            let signal = signal(table, &self.header, column, 1)?;
            if self
                .header
                .cells()
                .take(column)
                .any(|other| other == self.header.cell(column))
            {
                let message = format!("{} has two columns; remove one of them", signal.name);
                return Err(table.fail_at(&self.header, column, message));
            }
            let source = match radixes {
                Some(radixes) => Source::in_radix(column, &radixes[column]),
                None => without_radix(column, signal.width),
            };
            let is_ascii = radixes.is_some_and(|names| names[column].eq_ignore_ascii_case("ascii"));
            if !is_ascii
                && self
                    .first
                    .as_ref()
                    .is_some_and(|row| self.is_name(row, column))
            {
                probes.push(Probe::named_values(signal, column));
                continue;
            }
            if let Source::Number(Number { radix, .. }) = source {
                self.number_columns.push(column);
                if column + 1 == self.header.len() {
                    self.last_digit_count = radix.digit_count(signal.width);
                }
            }
            probes.push(Probe { signal, source });
        }
        Ok(probes)
    }

    /// Whether the last cell of a row without a line end cannot be the start of a longer one.
    fn ends_in_whole_cell(&self, row: &Row) -> bool {
        let last = row.len() - 1;
        row.is_quoted(last) || Some(row.cell(last).len()) == self.last_digit_count
    }

    /// Checks that a row is the next of the buffer, and returns whether it begins a stretch of cycles that
    /// does not follow from the start of the capture or from the row before it.
    fn follows_gap(&mut self, table: &Table, row: &Row) -> Result<bool> {
        let number = |column: usize| {
            row.cell(column).parse::<u32>().map(u64::from).map_err(|_| {
                let cell = quoted(row.cell(column));
                let message = format!("{cell} is no sample's number; export the capture again");
                table.fail_at(row, column, message)
            })
        };
        let in_buffer = number(self.buffer_column)?;
        let in_window = number(self.window_column)?;
        let Some((last_in_buffer, last_in_window)) = self.last.replace((in_buffer, in_window))
        else {
            return Ok(in_buffer > 0);
        };
        let out_of_order = |column: usize, number: u64, last: u64| {
            let message = format!(
                "sample {number} follows sample {last}, so a row is missing, repeated or moved; \
                 export the capture again"
            );
            table.fail_at(row, column, message)
        };
        if in_buffer != last_in_buffer + 1 {
            return Err(out_of_order(self.buffer_column, in_buffer, last_in_buffer));
        }
        if in_window == 0 {
            self.window_size = last_in_window + 1;
            return Ok(true);
        }
        if in_window != last_in_window + 1 {
            return Err(out_of_order(self.window_column, in_window, last_in_window));
        }
        Ok(false)
    }

    fn end(&self, table: &Table) -> Next {
        match self.last {
            Some((_, in_window)) if in_window + 1 < self.window_size => {
                cut_off(table, "its last window is shorter than the others")
            }
            _ => Next::End(Ending::Whole),
        }
    }
}

impl Samples for Vivado {
    fn next(&mut self, table: &mut Table) -> Result<Next> {
        let mut unseen_ticks = 0;
        loop {
            let row = match self.first.take() {
                Some(first) => Some(first),
                None => table.next_row()?,
            };
            let Some(mut row) = row else {
                return Ok(self.end(table));
            };
            if !is_complete(table, &row, self.header.len())? {
                return Ok(cut_off(table, "this row lacks cells"));
            }
            if !row.is_terminated && !self.ends_in_whole_cell(&row) {
                return Ok(cut_off(table, "this row has no line end"));
            }
            unseen_ticks += u64::from(self.follows_gap(table, &row)?);
            if self.has_gap_column && row.cell(GAP_COLUMN) != "0" {
                unseen_ticks += 1;
                continue;
            }
            // A name such as "ADD" must not be taken for a hex number.
            for &column in &self.number_columns {
                if self.is_name(&row, column) {
                    row.keep_quotes(column);
                }
            }
            return Ok(Next::Sample { row, unseen_ticks });
        }
    }
}

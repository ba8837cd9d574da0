//! A table of text cells.

use crate::svg::escape_markup;

/// Rows under a header.
#[derive(Clone, Debug)]
pub struct Table {
    /// The cells, row by row. The header is row 0.
    rows: Vec<Vec<String>>,
}

impl Default for Table {
    /// A table without columns, for [`Table::record`] to fill.
    fn default() -> Self {
        Self {
            rows: vec![Vec::new()],
        }
    }
}

/// The text of a cell for `value`, which is empty for `None`.
pub fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// Writes a measured value to four significant digits, or as a whole number if it has more digits than that.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        small if small < 0.01 => format!("{value:.3e}"),
        size => format!("{value:.*}", (3.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// Replaces control characters by spaces, so that the text cannot break a line or command a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

impl Table {
    /// Makes a table that has a header and no rows yet.
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(header);
        table
    }

    /// Adds a row. Missing cells are empty.
    pub fn row<S: ToString>(&mut self, cells: impl IntoIterator<Item = S>) {
        let mut cells: Vec<String> = cells
            .into_iter()
            .map(|cell| printable(&cell.to_string()))
            .collect();
        cells.resize(
            self.rows.first().map_or(cells.len(), Vec::len),
            String::new(),
        );
        self.rows.push(cells);
    }

    /// Adds a row from pairs of a column's name and a cell. The names of the first such row become the
    /// header.
    pub fn record<S: ToString>(&mut self, cells: impl IntoIterator<Item = (S, String)>) {
        let (names, cells): (Vec<S>, Vec<String>) = cells.into_iter().unzip();
        if self.header().is_empty() {
            *self = Self::new(names);
        }
        self.row(cells);
    }

    /// The names of the columns.
    pub fn header(&self) -> &[String] {
        &self.rows[0]
    }

    /// The rows below the header.
    pub fn body(&self) -> &[Vec<String>] {
        &self.rows[1..]
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.header().len()
    }

    /// Drops the columns that no row fills.
    pub fn without_empty_columns(mut self) -> Self {
        for column in self.columns().rev() {
            if self.body().iter().all(|row| row[column].is_empty()) {
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }

    /// The table with its rows as columns.
    pub fn transposed(&self) -> Self {
        let cells_of = |column: usize| self.rows.iter().map(|row| row[column].clone()).collect();
        Self {
            rows: self.columns().map(cells_of).collect(),
        }
    }

    /// Whether at least half of a column's filled cells are numbers.
    fn is_numeric(&self, column: usize) -> bool {
        let cells = || self.body().iter().map(|row| &row[column]);
        let numbers = cells().filter(|cell| is_number(cell)).count();
        let filled = cells().filter(|cell| !cell.is_empty()).count();
        2 * numbers >= filled
    }

    /// The table as plain text in aligned columns. Columns of numbers are aligned to the right.
    pub fn text(&self) -> String {
        const MAX_WIDTH: usize = 200;
        let mut lines = vec![String::new(); self.rows.len()];
        for column in self.columns() {
            let widths = self.rows.iter().map(|row| row[column].chars().count());
            let width = widths.max().unwrap_or(0).min(MAX_WIDTH);
            let is_numeric = self.is_numeric(column);
            for (line, row) in lines.iter_mut().zip(&self.rows) {
                let cell = &row[column];
                *line += &if is_numeric {
                    format!("{cell:>width$}  ")
                } else {
                    format!("{cell:width$}  ")
                };
            }
        }
        lines
            .iter()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect()
    }

    /// The table in Markdown.
    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let literal = |row: &[String]| line(row.iter().map(|cell| escape_markdown(cell)).collect());
        let rule = |column| {
            if self.is_numeric(column) {
                "---:".into()
            } else {
                "---".into()
            }
        };
        let mut text = literal(self.header());
        text += &line(self.columns().map(rule).collect());
        for row in self.body() {
            text += &literal(row);
        }
        text
    }

    /// The table as CSV, for a spreadsheet.
    pub fn csv(&self) -> std::io::Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| escape_formula(cell)))?;
        }
        let bytes = writer.into_inner().map_err(|error| error.into_error())?;
        String::from_utf8(bytes).map_err(std::io::Error::other)
    }
}

fn escape_markdown(cell: &str) -> String {
    let mut literal = String::new();
    for c in cell.chars() {
        if "\\|*`[]".contains(c) {
            literal.push('\\');
        }
        literal.push(c);
    }
    escape_markup(&literal)
}

/// Puts a quote before a cell that a spreadsheet would otherwise run as a formula.
fn escape_formula(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number(cell);
    if is_formula {
        format!("'{cell}")
    } else {
        cell.into()
    }
}

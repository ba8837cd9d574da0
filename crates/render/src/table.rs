//! A table of text cells.

use super::escape_markup;

/// Rows under a header.
#[derive(Clone, Debug)]
pub struct Table {
    /// The header is row 0.
    rows: Vec<Vec<String>>,
}

/// A measured value, to four significant digits or to the unit.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        small if small < 0.01 => format!("{value:.3e}"),
        size => format!("{value:.*}", (3.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// Text that cannot break a line or command a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

impl Table {
    /// An empty table.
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

    /// The names of the columns.
    pub fn header(&self) -> &[String] {
        &self.rows[0]
    }

    /// The rows below the header.
    pub fn body(&self) -> &[Vec<String>] {
        &self.rows[1..]
    }

    /// Drops the columns that no row fills.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.rows[0].len()).rev() {
            if self.rows[1..].iter().all(|row| row[column].is_empty()) {
                self.rows
                    .iter_mut()
                    .for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    pub fn transposed(&self) -> Self {
        Self {
            rows: (0..self.rows[0].len())
                .map(|column| self.rows.iter().map(|row| row[column].clone()).collect())
                .collect(),
        }
    }

    fn is_numeric(&self, column: usize) -> bool {
        2 * self.rows[1..]
            .iter()
            .filter(|row| is_number(&row[column]))
            .count()
            >= self.rows[1..]
                .iter()
                .filter(|row| !row[column].is_empty())
                .count()
    }

    /// Aligned columns, with numbers to the right.
    pub fn text(&self) -> String {
        let width = |column: usize| {
            self.rows
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
                .min(200)
        };
        let columns: Vec<_> = (0..self.rows[0].len())
            .map(|column| (width(column), self.is_numeric(column)))
            .collect();
        let pad = |(cell, &(width, right)): (&String, _)| {
            if right {
                format!("{cell:>width$}")
            } else {
                format!("{cell:width$}")
            }
        };
        let line = |row: &Vec<String>| {
            row.iter()
                .zip(&columns)
                .map(pad)
                .collect::<Vec<_>>()
                .join("  ")
                .trim_end()
                .to_string()
                + "\n"
        };
        self.rows.iter().map(line).collect()
    }

    pub fn markdown(&self) -> String {
        let cell = |cell: &String| {
            let literal = cell
                .chars()
                .flat_map(|c| "\\|*`[]".contains(c).then_some('\\').into_iter().chain([c]));
            escape_markup(&literal.collect::<String>())
        };
        let mut lines: Vec<Vec<String>> = self
            .rows
            .iter()
            .map(|row| row.iter().map(cell).collect())
            .collect();
        lines.insert(
            1,
            (0..lines[0].len())
                .map(|column| {
                    if self.is_numeric(column) {
                        "---:"
                    } else {
                        "---"
                    }
                    .into()
                })
                .collect(),
        );
        lines
            .iter()
            .map(|cells| format!("| {} |\n", cells.join(" | ")))
            .collect()
    }

    pub fn csv(&self) -> std::io::Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            // A spreadsheet would run these as formulas.
            let is_formula = |cell: &str| {
                cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number(cell)
            };
            let cells = row.iter().map(|cell| {
                if is_formula(cell) {
                    format!("'{cell}")
                } else {
                    cell.clone()
                }
            });
            writer.write_record(cells)?;
        }
        let bytes = writer.into_inner().map_err(|error| error.into_error())?;
        String::from_utf8(bytes).map_err(std::io::Error::other)
    }
}

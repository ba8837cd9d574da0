//! Finds the clock of a capture that has a row for each half of a cycle.

use files::Result;

use super::table::{Row, Table};

/// A column that changes in every row, while the other columns change only in every second row.
#[derive(Clone)]
pub(super) struct ClockColumn {
    pub(super) column: usize,
    /// The clock's level in the first row of each cycle. It is empty until another column has changed.
    pub(super) first_level: String,
}

impl ClockColumn {
    /// Whether the column can still be the clock, given that `row` follows `before`.
    fn allows(&mut self, before: &Row, row: &Row) -> bool {
        let level = row.cell(self.column);
        if !matches!((before.cell(self.column), level), ("0", "1") | ("1", "0")) {
            return false;
        }
        if row.has_values_of(before, Some(self.column)) {
            return true;
        }
        if self.first_level.is_empty() {
            self.first_level = level.into();
        }
        self.first_level == level
    }
}

/// Reads the rows below `header` by itself, for as long as a column that is named like a clock acts like one.
pub(super) fn clock_column(table: &Table, header: &Row) -> Result<Option<ClockColumn>> {
    let mut candidates = Vec::new();
    for (column, heading) in header.cells().enumerate() {
        let own_name = heading.rsplit('|').next().unwrap_or(heading).to_lowercase();
        if own_name.contains("clk") || own_name.contains("clock") {
            candidates.push(ClockColumn {
                column,
                first_level: String::new(),
            });
        }
    }
    let mut table = Table::open(&table.path)?;
    table.settle_separator(header);
    // The two latest rows wait here, since the very last row is no sample and may not change the clock.
    let mut latest: Vec<Row> = Vec::new();
    while !candidates.is_empty()
        && let Some(row) = table.next_row()?
    {
        if let [before, after] = &latest[..] {
            candidates.retain_mut(|clock| {
                let is_gap = |row: &Row| row.is_unknown(Some(clock.column));
                is_gap(before) || is_gap(after) || clock.allows(before, after)
            });
            latest.remove(0);
        }
        if row.line > header.line {
            latest.push(row);
        }
    }
    Ok(candidates
        .into_iter()
        .find(|clock| !clock.first_level.is_empty()))
}

//! The CSV of Quartus's Signal Tap, as *File > Export* writes it:
//!
//! ```text
//! Groups:
//! dec:u_dec|stage[1..0] =, dec:u_dec|stage[1], dec:u_dec|stage[0],  hex
//!
//! Data:
//! time unit: ns, dec:u_dec|stage[1..0], dec:u_dec|stage[1], dec:u_dec|stage[0],
//! 0, X, X, X,
//! 20, 2, 1, 0,
//! 40, 2, 1, 0,
//! ```
//!
//! This capture has one sample. The first row is all X, and the last repeats the one before it to mark the
//! end. The step of the time is whatever the user has chosen to be shown, so it only tells missing rows.

use std::collections::HashMap;

use files::{Result, quoted};

use super::groups::{Group, probes};
use super::half_cycles::{ClockColumn, clock_column};
use super::probe::{Probe, signal};
use super::samples::{Next, Samples, cut_off, is_complete};
use super::table::{Row, Table};
use crate::dump::Ending;

pub(super) const TIME_UNIT: &str = "time unit:";

/// The rows of a Signal Tap capture.
pub(super) struct SignalTap {
    header: Row,
    clock: Option<ClockColumn>,
    /// The row that has been read and not handed on. Only a further row shows that it is a sample.
    ahead: Option<Row>,
    /// The row before `ahead`.
    behind: Option<Row>,
    /// The time from one row to the next, once two rows have shown it.
    step: Option<f64>,
    /// Whether a sample has been handed on. The unknown rows before the first are no gap.
    has_begun: bool,
}

fn time(table: &Table, row: &Row) -> Result<f64> {
    match row.cell(0).replace(',', ".").parse::<f64>() {
        Ok(time) if time.is_finite() => Ok(time),
        _ => {
            let cell = quoted(row.cell(0));
            let message = format!("{cell} is no time; export the capture again");
            Err(table.fail_at(row, 0, message))
        }
    }
}

impl SignalTap {
    /// Reads up to the first row of values, and returns the probes too.
    pub(super) fn open(table: &mut Table) -> Result<(Self, Vec<Probe>)> {
        const MAX_GROUPS_BYTES: usize = 1 << 26;
        let mut groups = HashMap::new();
        let mut groups_bytes = 0;
        let header = loop {
            let Some(row) = table.next_row()? else {
                return Err(table.fail(format!(
                    "the capture has no header that starts with `{TIME_UNIT}`; export it again"
                )));
            };
            if row.cell(0).to_lowercase().starts_with(TIME_UNIT) {
                break row;
            }
            groups_bytes += row
                .cells()
                .map(|cell| size_of::<String>() + cell.len())
                .sum::<usize>();
            if groups_bytes > MAX_GROUPS_BYTES {
                return Err(table.fail("the groups take over 64 MiB; export fewer signals"));
            }
            groups.extend(Group::of_row(&row));
        };
        table.settle_separator(&header);
        let clock = clock_column(table, &header)?;
        let probes = probes(
            table,
            &header,
            groups,
            clock.as_ref().map(|clock| clock.column),
        )?;
        let ahead = table.next_row()?;
        if ahead.is_none() {
            return Err(
                table.fail("the capture has no samples; run the analysis, and export again")
            );
        }
        let signal_tap = Self {
            header,
            clock,
            ahead,
            behind: None,
            step: None,
            has_begun: false,
        };
        Ok((signal_tap, probes))
    }

    fn clock_column(&self) -> Option<usize> {
        self.clock.as_ref().map(|clock| clock.column)
    }

    /// The name of the clock, if the capture has it as a column.
    pub(super) fn clock_name(&self, table: &Table) -> Result<Option<String>> {
        let name = |column| signal(table, &self.header, column, 1).map(|clock| clock.name);
        self.clock_column().map(name).transpose()
    }

    /// Whether time is missing between `row` and the row behind it. Times may be rounded, so a step counts
    /// as whole from two thirds to three halves of the first step.
    fn follows_jump(&mut self, table: &Table, row: &Row) -> Result<bool> {
        let now = time(table, row)?;
        let Some(behind) = &self.behind else {
            return Ok(false);
        };
        let passed = now - time(table, behind)?;
        let step = *self.step.get_or_insert(passed);
        if passed <= step * 2.0 / 3.0 || passed <= 0.0 {
            let message = format!(
                "the time goes from {} to {}, so a row is repeated or moved, or an earlier one is \
                 missing; export the capture again",
                quoted(behind.cell(0)),
                quoted(row.cell(0))
            );
            return Err(table.fail_at(row, 0, message));
        }
        Ok(passed >= step * 1.5)
    }

    fn end(&self, table: &Table, last: &Row) -> Next {
        let clock = self.clock_column();
        let is_repeat = |behind: &Row| last.has_values_of(behind, clock);
        if last.is_unknown(clock) || self.behind.as_ref().is_some_and(is_repeat) {
            return Next::End(Ending::Whole);
        }
        cut_off(
            table,
            "Signal Tap ends a capture by repeating its last sample",
        )
    }
}

impl Samples for SignalTap {
    fn next(&mut self, table: &mut Table) -> Result<Next> {
        let mut unseen_ticks = 0;
        while let Some(row) = self.ahead.take() {
            if !is_complete(table, &row, self.header.len())? {
                return Ok(cut_off(table, "this row lacks cells"));
            }
            unseen_ticks += u64::from(self.follows_jump(table, &row)?);
            self.ahead = table.next_row()?;
            if self.ahead.is_none() {
                return Ok(self.end(table, &row));
            }
            self.behind = Some(row.clone());
            let is_second_half = |clock: &ClockColumn| row.cell(clock.column) != clock.first_level;
            if row.is_unknown(self.clock_column()) {
                // Signal Tap writes such rows where a storage qualifier has left cycles out.
                unseen_ticks += u64::from(self.has_begun);
            } else if !self.clock.as_ref().is_some_and(is_second_half) {
                self.has_begun = true;
                return Ok(Next::Sample { row, unseen_ticks });
            }
        }
        Ok(Next::End(Ending::Whole))
    }
}

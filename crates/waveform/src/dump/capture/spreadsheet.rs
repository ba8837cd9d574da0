//! Notices values that a spreadsheet may have changed into other valid values.
//!
//! A spreadsheet takes the hex value `01e3` for 1000, and keeps only 15 digits of a long number. Such a cell
//! looks right. But a spreadsheet also drops leading zeros, which an analyser always writes, and that gives
//! it away.

use files::{Error, Result, quoted};

use super::probe::{Number, Probe, Source};
use super::radix::Radix;
use super::table::{Row, Table};

/// How many digits of a number a spreadsheet keeps. It turns the others into zeros.
const KEPT_DIGITS: usize = 15;

/// The signs of a spreadsheet that the rows have shown so far.
#[derive(Default)]
pub(super) struct Signs {
    /// Whether any value has lacked its leading zeros.
    has_lost_zeros: bool,
    /// The error for the first value in use that could have been another.
    doubt: Option<Error>,
}

/// Whether a spreadsheet could have made `text` out of another value of `width` bits.
fn may_be_changed(text: &str, radix: Radix, width: usize) -> bool {
    let text = text.trim_start_matches('-');
    if !text.bytes().all(|digit| digit.is_ascii_digit()) || text.starts_with("00") {
        return false;
    }
    if text.len() > KEPT_DIGITS && text.ends_with('0') {
        return true;
    }
    // A power of ten takes three digits at least. `5e0` becomes 5, and `1e2` becomes 100.
    match radix.digit_count(width) {
        Some(count @ 3..) if radix == Radix::Hex => text.len() + 2 <= count || text.ends_with('0'),
        _ => false,
    }
}

impl Signs {
    /// Looks at a probe's cell. Fails once the file has been through a spreadsheet, and a value that
    /// `is_used` is in doubt.
    pub(super) fn look(
        &mut self,
        table: &Table,
        row: &Row,
        probe: &Probe,
        is_used: bool,
    ) -> Result<()> {
        let Source::Number(Number { column, radix }) = probe.source else {
            return Ok(());
        };
        let text = row.cell(column);
        let width = probe.signal.width;
        let is_short = radix
            .digit_count(width)
            .is_some_and(|count| text.len() < count);
        if is_short && text.parse::<u128>().is_ok() {
            self.has_lost_zeros = true;
        }
        if is_used && self.doubt.is_none() && may_be_changed(text, radix, width) {
            let message = format!(
                "{} is {} here, which a spreadsheet may have made out of another {} value, and the \
                 file has lost leading zeros as in a spreadsheet; use it as the analyser wrote it",
                probe.signal.name,
                quoted(text),
                radix.word()
            );
            self.doubt = Some(table.fail_at(row, column, message));
        }
        match &self.doubt {
            Some(doubt) if self.has_lost_zeros => Err(doubt.clone()),
            _ => Ok(()),
        }
    }
}

//! What the reader of one analyser's layout hands over.

use files::Result;

use super::table::{Row, Table};
use crate::dump::Ending;

/// The next thing that a capture has.
pub(super) enum Next {
    /// The row of one clock cycle. `unseen_ticks` is 0 if the cycle directly follows the one before it, and
    /// is otherwise the length that the gap between them gets in the dump.
    Sample {
        row: Row,
        unseen_ticks: u64,
    },
    End(Ending),
}

/// A layout of captures, which knows the rows that are clock cycles and the gaps between them.
pub(super) trait Samples {
    fn next(&mut self, table: &mut Table) -> Result<Next>;
}

/// The end of a capture that stops too early. `sign` says how that shows.
pub(super) fn cut_off(table: &Table, sign: &str) -> Next {
    let error = table.fail(format!(
        "the capture is cut off here, since {sign}; export it again"
    ));
    Next::End(Ending::CutOff(error.to_string()))
}

/// Whether a row has all its `columns`. Only the last line of a file may have fewer; any other is an error.
pub(super) fn is_complete(table: &Table, row: &Row, columns: usize) -> Result<bool> {
    if row.len() == columns {
        return Ok(true);
    }
    if row.len() < columns && !row.is_terminated {
        return Ok(false);
    }
    let message = format!(
        "this row has {} cells, and the header has {columns}; export the capture again",
        row.len()
    );
    Err(table.fail_at(row, row.len().min(columns), message))
}

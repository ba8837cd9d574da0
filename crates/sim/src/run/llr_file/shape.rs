//! Finds the frames among the rows of a file.

use std::path::Path;

use files::bail;
use files::rows::Rows;

use crate::{Error, Result};

/// How many LLRs a frame has.
#[derive(Clone, Copy)]
pub(super) struct FrameSize {
    /// The length N of the mother code, which is the code before rate matching.
    pub(super) mother: usize,
    /// The number E of bits that are transmitted.
    pub(super) transmitted: usize,
    /// Whether the file's frames have E LLRs, and not N.
    pub(super) is_received: bool,
}

impl FrameSize {
    pub(super) fn length(self) -> usize {
        if self.is_received {
            self.transmitted
        } else {
            self.mother
        }
    }

    /// The length that the file's frames should not have: N for received LLRs, and otherwise E.
    fn other(self) -> usize {
        if self.is_received {
            self.mother
        } else {
            self.transmitted
        }
    }

    fn letter(self) -> char {
        if self.is_received { 'E' } else { 'N' }
    }
}

/// Drops the rows whose length is one of `lengths`, which is a bitwise OR of powers of two.
pub(super) fn drop_other_frames(rows: &mut Rows, lengths: u64) {
    let is_other = |length: u32| length.is_power_of_two() && u64::from(length) & lengths != 0;
    if !rows.rows.iter().any(|row| is_other(row.length)) {
        return;
    }
    let mut kept = Vec::new();
    let mut rest = rows.values.as_slice();
    for row in &rows.rows {
        let (own, later) = rest.split_at(row.length as usize);
        if !is_other(row.length) {
            kept.extend(own);
        }
        rest = later;
    }
    rows.values = kept;
    rows.rows.retain(|row| !is_other(row.length));
}

/// Reorders the values frame by frame, for a file in which each column is a frame.
pub(super) fn from_columns(Rows { values, rows, .. }: Rows, size: FrameSize) -> Result<Vec<f64>> {
    let length = size.length();
    let letter = size.letter();
    let frames = values.len() / length;
    if rows.len() != length || rows.iter().any(|row| row.length as usize != frames) {
        bail!(
            "a frame per column needs {letter} = {length} rows of equal length, and there are {} rows",
            rows.len()
        );
    }
    let column = |frame| values.iter().skip(frame).step_by(frames).copied();
    Ok((0..frames).flat_map(column).collect())
}

/// The values frame by frame. The file must have a frame in each row, or a single column, or a frame in each
/// bracketed list, which may span several rows.
pub(super) fn from_rows(path: &Path, rows: Rows, size: FrameSize) -> Result<Vec<f64>> {
    let is_column = rows.rows.len() == rows.values.len();
    if is_column && rows.values.len().is_multiple_of(size.length()) {
        return Ok(rows.values);
    }
    for list in rows
        .rows
        .chunk_by(|a, b| a.bracket != 0 && a.bracket == b.bracket)
    {
        let total: usize = list.iter().map(|row| row.length as usize).sum();
        let odd_row = list.iter().find(|row| row.length as usize != size.length());
        if let Some(row) = odd_row
            && total != size.length()
        {
            let found = if size.other() == total {
                total
            } else {
                row.length as usize
            };
            return Err(Error::at_line(path, row.line, cause(&rows, found, size)));
        }
    }
    Ok(rows.values)
}

/// The error message for a row of `found` LLRs that is not a frame, with the likeliest cause.
fn cause(rows: &Rows, found: usize, size: FrameSize) -> String {
    let length = size.length();
    let total = rows.values.len();
    let is_column = rows.rows.len() == total;
    let letter = size.letter();
    let other = size.other();
    let is_other_kind =
        other != length && (found == other || (is_column && total.is_multiple_of(other)));
    if is_other_kind && size.is_received {
        format!(
            "these are the N = {other} LLRs of the mother code, not the E = {length} received; pass them with --llr"
        )
    } else if is_other_kind {
        format!(
            "these are the E = {other} received LLRs, not the N = {length} of the mother code; pass them with --received, which does the rate recovery"
        )
    } else if is_column && total % length == 1 {
        format!(
            "the column has {total} LLRs, one more than a multiple of {letter} = {length}; remove the \
             first if it is a header"
        )
    } else if is_column {
        format!("the column has {total} LLRs, which is no multiple of {letter} = {length}")
    } else if rows.rows.len() == length && total == length * found {
        format!(
            "the file has {letter} = {length} rows of {found} LLRs; pass --llr-columns if each column is \
             a frame, and remove any column of indices"
        )
    } else {
        format!("this frame has {found} LLRs, and {letter} is {length}; mend the frame or the code")
    }
}

/// A warning if the first frame only counts up from 0 or 1, since such a row is most likely a header.
pub(super) fn note_on_labels(values: &[f64], length: usize) -> Option<String> {
    let first = values[0];
    let counts = (0..length).all(|index| values[index] == first + index as f64);
    (length >= 8 && counts && (first == 0.0 || first == 1.0)).then(|| {
        format!(
            "the first frame is {first}, {}, {}, …; remove it if it only numbers the LLRs",
            first + 1.0,
            first + 2.0
        )
    })
}

//! A signal of a capture: its name in a map, and the cells that hold its value.

use files::{Result, quoted};

use super::radix::Radix;
use super::table::{Row, Table};
use crate::dump::{Indices, Kind, Signal};

/// The most bits of one signal. An ILA's probe has up to 4096.
const MAX_PROBE_BITS: usize = 1 << 16;

/// A column whose values are numbers.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) column: usize,
    pub(super) radix: Radix,
}

/// Where the value of a probe is in a row.
pub(super) enum Source {
    Number(Number),
    /// Each bit has a column of its own, with the leftmost first. `whole` is a column that repeats the value.
    Bits {
        columns: Vec<usize>,
        whole: Option<Number>,
    },
    /// The column has the names of the values.
    Names(usize),
    /// The column cannot be read. `reason` finishes a sentence about the signal, and gives the mend.
    Unreadable {
        column: usize,
        reason: String,
    },
}

/// A signal that the analyser has recorded.
pub(super) struct Probe {
    pub(super) signal: Signal,
    pub(super) source: Source,
}

/// Splits a heading such as `state[3:0]` or `state[3..0]` into its name and its indices.
pub(super) fn split_range(heading: &str) -> Option<(&str, Indices)> {
    let (name, range) = heading.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':').or(range.split_once(".."))?;
    let index = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
    let indices = Indices {
        left: index(left)?,
        right: index(right)?,
    };
    Some((name, indices))
}

/// Splits a name such as `state[3]` into the name of the vector and the index of the bit.
pub(super) fn split_bit(name: &str) -> Option<(&str, i32)> {
    let (vector, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((vector, index.parse().ok()?))
}

/// Joins the scopes of a name with dots. Vivado writes `u_dec/busy`, and Signal Tap `decoder:u_dec|busy`,
/// where `decoder` is the module and `u_dec` its instance.
fn dotted(name: &str) -> String {
    let mut parts: Vec<&str> = name.split(['/', '|']).collect();
    let scopes = parts.len() - 1;
    if name.contains('|') {
        for scope in &mut parts[..scopes] {
            *scope = scope
                .split_once(':')
                .map_or(*scope, |(_, instance)| instance);
        }
    }
    parts.retain(|part| !part.is_empty());
    parts.join(".")
}

/// The signal that the header names in `column`. A heading without a range has `plain_width` bits. The
/// signal gets its id later.
pub(super) fn signal(
    table: &Table,
    header: &Row,
    column: usize,
    plain_width: usize,
) -> Result<Signal> {
    let heading = header.cell(column);
    let (name, indices) = split_range(heading).unwrap_or((heading, Indices::plain(plain_width)));
    let name = dotted(name);
    if name.is_empty() {
        let message = "this column has no name; export the capture again";
        return Err(table.fail_at(header, column, message));
    }
    if indices.width() > MAX_PROBE_BITS {
        let message = "this signal has over 65,536 bits; export the capture again";
        return Err(table.fail_at(header, column, message));
    }
    let reference = format!("{name}[{}:{}]", indices.left, indices.right);
    Ok(Signal::new(&[], &reference, indices.width(), 0))
}

impl Source {
    /// The source of a column whose radix the file calls `radix`.
    pub(super) fn in_radix(column: usize, radix: &str) -> Self {
        match Radix::named(radix) {
            Some(radix) => Self::Number(Number { column, radix }),
            None => Self::Unreadable {
                column,
                reason: format!(
                    "has the radix {}, which does not show its bits; set its radix to hex in the \
                     analyser, and export the capture again",
                    quoted(radix)
                ),
            },
        }
    }

    /// The source of a column of one bit, which reads the same in every radix.
    pub(super) fn bit(column: usize) -> Self {
        Self::Number(Number {
            column,
            radix: Radix::Binary,
        })
    }
}

impl Probe {
    /// Makes a probe whose values are names, which a map compares as text.
    pub(super) fn named_values(mut signal: Signal, column: usize) -> Self {
        signal.kind = Kind::Text;
        Self {
            signal,
            source: Source::Names(column),
        }
    }

    /// The probe's value in a row, as [`Changes::change`](crate::dump::Changes::change) takes it.
    pub(super) fn value(&self, table: &Table, row: &Row) -> Result<Vec<u8>> {
        match &self.source {
            Source::Number(number) => self.digits(table, row, *number, self.signal.width),
            Source::Bits { columns, whole } => self.joined_bits(table, row, columns, *whole),
            Source::Names(column) => Ok(row.cell(*column).into()),
            Source::Unreadable { column, reason } => {
                Err(table.fail_at(row, *column, format!("{} {reason}", self.signal.name)))
            }
        }
    }

    fn digits(&self, table: &Table, row: &Row, number: Number, width: usize) -> Result<Vec<u8>> {
        let Number { column, radix } = number;
        radix.digits(row.cell(column), width).ok_or_else(|| {
            let mend = if row.cell(column).starts_with('"') {
                "give all of its values names in the analyser, or none"
            } else {
                "export the capture again, and do not save it from a spreadsheet"
            };
            let message = format!(
                "{} is {} here, which is no {} number of {width} bit(s); {mend}",
                self.signal.name,
                quoted(row.cell(column)),
                radix.word()
            );
            table.fail_at(row, column, message)
        })
    }

    fn joined_bits(
        &self,
        table: &Table,
        row: &Row,
        columns: &[usize],
        whole: Option<Number>,
    ) -> Result<Vec<u8>> {
        let mut digits = Vec::new();
        for &column in columns {
            let radix = Radix::Binary;
            digits.extend(self.digits(table, row, Number { column, radix }, 1)?);
        }
        if let Some(whole) = whole
            && !digits.contains(&b'x')
        {
            // The user may have told the analyser to show the bus with its lowest bit first.
            let shown = self.digits(table, row, whole, columns.len())?;
            if shown != digits && !shown.iter().rev().eq(&digits) {
                let message = format!(
                    "{} is {} here, but the columns of its bits give {}; export the capture again, \
                     and do not save it from a spreadsheet",
                    self.signal.name,
                    quoted(row.cell(whole.column)),
                    quoted(&String::from_utf8_lossy(&digits))
                );
                return Err(table.fail_at(row, whole.column, message));
            }
        }
        Ok(digits)
    }
}

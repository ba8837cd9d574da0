//! The table, and the values in it.

use super::signal::{Column, Signal};

/// The value of a signal at one edge. A digit that is set in `unknown` is X, and is clear in `ones`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Level {
    pub ones: u128,
    pub unknown: u128,
}

/// A number whose lowest `width` digits are set.
fn mask(width: u32) -> u128 {
    u128::MAX >> (u128::BITS - width)
}

impl Level {
    pub const LOW: Self = Self {
        ones: 0,
        unknown: 0,
    };
    pub const HIGH: Self = Self {
        ones: 1,
        unknown: 0,
    };

    /// A value that is X in each of its `width` digits.
    pub fn all_unknown(width: u32) -> Self {
        Self {
            ones: 0,
            unknown: mask(width),
        }
    }

    pub fn is_known(self) -> bool {
        self.unknown == 0
    }

    /// The value as an unsigned number, unless a digit is X.
    pub fn number(self) -> Option<usize> {
        self.is_known().then_some(self.ones as usize)
    }

    /// The value as a two's complement number of `width` digits, unless a digit is X.
    pub fn signed(self, width: u32) -> Option<i64> {
        let unsigned = self.number()? as i64;
        let is_negative = unsigned >> (width - 1) == 1;
        Some(if is_negative {
            unsigned - (1 << width)
        } else {
            unsigned
        })
    }

    /// One lane of a bus whose lanes have `width` digits. Lane 0 is the lowest.
    pub fn lane(self, lane: usize, width: u32) -> Self {
        let lowest = lane as u32 * width;
        Self {
            ones: (self.ones >> lowest) & mask(width),
            unknown: (self.unknown >> lowest) & mask(width),
        }
    }

    /// The value's `width` digits, with the highest first.
    pub fn digits(self, width: u32) -> String {
        let digit = |index| match self.lane(index, 1) {
            Self::LOW => '0',
            Self::HIGH => '1',
            _ => 'x',
        };
        (0..width as usize).rev().map(digit).collect()
    }
}

/// How a dump shows a clock edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shown {
    Yes,
    SwitchedOff,
    ClockUnknown,
}

/// The level of each column just before one clock edge.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Row {
    pub levels: Vec<Level>,
    pub shown: Shown,
}

/// All that a map reads from a dump.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Whether the file ends in the middle of a line, after the last row.
    pub is_torn: bool,
}

impl Table {
    /// The place of a signal among the columns.
    pub fn find(&self, signal: Signal, context: usize) -> Option<usize> {
        let is_wanted = |column: &Column| column.signal == signal && column.context == context;
        self.columns.iter().position(is_wanted)
    }

    pub fn has(&self, signal: Signal) -> bool {
        self.find(signal, 0).is_some()
    }

    /// The width of a signal, or 0 if the table lacks it.
    pub fn width(&self, signal: Signal) -> u32 {
        self.find(signal, 0)
            .map_or(0, |column| self.columns[column].width)
    }

    /// The table's signals, each once.
    pub fn signals(&self) -> impl Iterator<Item = Signal> {
        let of_first_context = self.columns.iter().filter(|column| column.context == 0);
        of_first_context.map(|column| column.signal)
    }

    pub fn contexts(&self) -> usize {
        let last = self.columns.iter().map(|column| column.context).max();
        last.unwrap_or(0) + 1
    }

    /// A copy with only the signals that `keeps` accepts.
    pub fn only(&self, keeps: impl Fn(Signal) -> bool) -> Self {
        let kept: Vec<usize> = (0..self.columns.len())
            .filter(|&column| keeps(self.columns[column].signal))
            .collect();
        let narrow = |row: &Row| Row {
            levels: kept.iter().map(|&column| row.levels[column]).collect(),
            shown: row.shown,
        };
        Self {
            columns: kept.iter().map(|&column| self.columns[column]).collect(),
            rows: self.rows.iter().map(narrow).collect(),
            is_torn: self.is_torn,
        }
    }
}

//! The ways in which a signal may count the stages.

use super::samples::{Column, Samples, UNKNOWN};

#[derive(Clone, Copy, PartialEq)]
enum Coding {
    Binary,
    /// One bit is set. A signal that holds the size of a node has this coding too.
    OneHot,
    Thermometer,
}

/// A signal that may give the stage, and a way to read it.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) column: &'a Column,
    coding: Coding,
    is_from_root: bool,
}

impl Stage<'_> {
    /// The number that the signal stands for.
    #[inline]
    pub(super) fn count(&self, edge: usize) -> Option<u32> {
        self.decode(self.column.values[edge])
    }

    #[inline]
    fn decode(&self, value: u32) -> Option<u32> {
        match self.coding {
            _ if value == UNKNOWN => None,
            Coding::Binary => (value < 32).then_some(value),
            Coding::OneHot => value.is_power_of_two().then(|| value.ilog2()),
            Coding::Thermometer => {
                let ones = value.checked_shr(value.trailing_zeros()).unwrap_or(0);
                (ones & (ones + 1) == 0).then(|| value.count_ones())
            }
        }
    }

    /// The level at `edge`, which is the stage plus an unknown constant. It is from 0 to 31.
    #[inline]
    pub(super) fn level(&self, edge: usize) -> Option<u32> {
        self.count(edge)
            .map(|count| if self.is_from_root { 31 - count } else { count })
    }

    pub(super) fn is_from_root(&self) -> bool {
        self.is_from_root
    }

    pub(super) fn count_text(&self) -> String {
        let name = self.column.name();
        match self.coding {
            Coding::Binary => name,
            Coding::OneHot => format!("$index({name})"),
            Coding::Thermometer => format!("$countones({name})"),
        }
    }

    /// The expression of the level plus `offset`.
    pub(super) fn text(&self, offset: i64) -> String {
        let count = self.count_text();
        match offset {
            _ if self.is_from_root => format!("{} - {count}", 31 + offset),
            0 => count,
            1.. => format!("{count} + {offset}"),
            _ => format!("{count} - {}", -offset),
        }
    }
}

/// Each coding of each signal under which it has three levels or more.
pub(super) fn candidates(samples: &Samples) -> Vec<Stage<'_>> {
    let mut all = Vec::new();
    for column in samples.columns.iter().filter(|column| column.is_number()) {
        for coding in [Coding::Binary, Coding::OneHot, Coding::Thermometer] {
            let stages = [false, true].map(|is_from_root| Stage {
                column,
                coding,
                is_from_root,
            });
            let levels = column
                .distinct
                .iter()
                .filter_map(|&value| stages[0].decode(value))
                .count();
            if levels >= 3 && levels + 2 >= column.distinct.len() {
                all.extend(stages);
            }
        }
    }
    all
}

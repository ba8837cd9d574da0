//! The edges of a table that count, as "Clock enables and streams" has it.

use std::ops::Range;

use crate::mutants::dump::{Level, Row, Shown, Signal, Table};

/// The number of an edge among those that count. A frame's start may be taken to lie before edge 0.
pub type Edge = isize;

/// What kind of edge one that counts is.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Running,
    Reset,
    /// The dump does not show the edge, or does not show whether it counts.
    Gap,
}

/// A table without its disabled edges. Every signal reads as low in a reset and in a gap.
pub struct Edges<'a> {
    pub table: &'a Table,
    /// Each edge has its row in the table, and its kind.
    edges: Vec<(usize, Kind)>,
}

impl<'a> Edges<'a> {
    pub fn new(table: &'a Table) -> Self {
        let level = |row: &Row, signal| table.find(signal, 0).map(|column| row.levels[column]);
        let mut edges = Vec::new();
        let mut was_reset_known = false;
        for (index, row) in table.rows.iter().enumerate() {
            let reset = level(row, Signal::Reset).unwrap_or(Level::LOW);
            let enable = level(row, Signal::Enable).unwrap_or(Level::HIGH);
            was_reset_known |= reset.is_known();
            if !was_reset_known {
                continue;
            }
            if row.shown != Shown::Yes {
                edges.push((index, Kind::Gap));
            } else if reset == Level::HIGH {
                edges.push((index, Kind::Reset));
            } else if !reset.is_known() || !enable.is_known() {
                edges.push((index, Kind::Gap));
            } else if enable == Level::HIGH {
                edges.push((index, Kind::Running));
            }
        }
        Self { table, edges }
    }

    pub fn all(&self) -> Range<Edge> {
        0..self.edges.len() as Edge
    }

    /// The row of the table that an edge is in.
    pub fn row(&self, edge: Edge) -> usize {
        self.edges[edge as usize].0
    }

    /// The kind of an edge, or `None` if it is beyond either end of the dump.
    pub fn kind(&self, edge: Edge) -> Option<Kind> {
        self.all()
            .contains(&edge)
            .then(|| self.edges[edge as usize].1)
    }

    /// Whether any edge in `range` is of this kind.
    pub fn any_is(&self, kind: Kind, mut range: Range<Edge>) -> bool {
        range.any(|edge| self.kind(edge) == Some(kind))
    }

    /// The level of a signal. One that the map lacks is low.
    pub fn level(&self, signal: Signal, context: usize, edge: Edge) -> Level {
        match (self.kind(edge), self.table.find(signal, context)) {
            (Some(Kind::Running), Some(column)) => self.table.rows[self.row(edge)].levels[column],
            _ => Level::LOW,
        }
    }

    pub fn holds(&self, signal: Signal, context: usize, edge: Edge) -> bool {
        self.level(signal, context, edge) == Level::HIGH
    }

    pub fn rises(&self, signal: Signal, context: usize, edge: Edge) -> bool {
        self.holds(signal, context, edge) && !self.holds(signal, context, edge - 1)
    }

    /// The edges at which a signal holds.
    pub fn highs(&self, signal: Signal, context: usize) -> Vec<Edge> {
        self.all()
            .filter(|&edge| self.holds(signal, context, edge))
            .collect()
    }
}

/// The rows of a table that are enabled, and are neither in reset nor in a gap.
pub fn running_rows(table: &Table) -> Vec<usize> {
    let edges = Edges::new(table);
    let running = edges
        .all()
        .filter(|&edge| edges.kind(edge) == Some(Kind::Running));
    running.map(|edge| edges.row(edge)).collect()
}

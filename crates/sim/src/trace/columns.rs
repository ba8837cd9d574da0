//! A trace in memory, as two tables that are stored by column.

use files::bail;

use super::{Cycle, Extent, Sink};
use crate::Result;

/// The most rows that either table may have.
const MAX_ROWS: usize = 1 << 24;

/// The cells of a column.
#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    /// Counts and indices.
    Whole(Vec<i64>),
    /// LLRs, and any other numbers that can be missing. A missing number is NaN.
    Real(Vec<f64>),
    /// Names, such as those of operations. A missing name is the empty string.
    Words(Vec<&'static str>),
}

/// One value of a row, before it joins its column.
enum Cell {
    Whole(u64),
    Real(f64),
    Name(&'static str),
}

impl Cell {
    fn optional(value: Option<u64>) -> Self {
        Self::Real(value.map_or(f64::NAN, |value| value as f64))
    }
}

impl Cells {
    fn like(cell: &Cell) -> Self {
        match cell {
            Cell::Whole(_) => Self::Whole(Vec::new()),
            Cell::Real(_) => Self::Real(Vec::new()),
            Cell::Name(_) => Self::Words(Vec::new()),
        }
    }

    fn push(&mut self, cell: &Cell) {
        match (self, cell) {
            (Self::Whole(cells), &Cell::Whole(cell)) => cells.push(cell as i64),
            (Self::Real(cells), &Cell::Real(cell)) => cells.push(cell),
            (Self::Words(cells), &Cell::Name(cell)) => cells.push(cell),
            _ => unreachable!("a column has one type"),
        }
    }
}

/// A table, as a list of columns with their names.
pub type Named = Vec<(&'static str, Cells)>;

#[derive(Debug, Default)]
struct Table {
    columns: Named,
    rows: usize,
}

impl Table {
    fn push(&mut self, row: &[(&'static str, Cell)]) -> Result<()> {
        if self.rows == 0 {
            for (name, cell) in row {
                self.columns.push((name, Cells::like(cell)));
            }
        }
        self.rows += 1;
        check_rows(self.rows as u64)?;
        for ((_, cells), (_, cell)) in self.columns.iter_mut().zip(row) {
            cells.push(cell);
        }
        Ok(())
    }
}

fn check_rows(rows: u64) -> Result<()> {
    if rows > MAX_ROWS as u64 {
        bail!("a trace in memory has up to 2^24 rows; take fewer frames, or write it to a file");
    }
    Ok(())
}

/// Collects a trace in memory. To fill it, give `&mut Columns` to a run as a [`Sink`].
#[derive(Debug, Default)]
pub struct Columns {
    pes: Table,
    cycles: Table,
}

impl Columns {
    /// Takes the table with a row for each busy PE and cycle. It has the columns of a `.csv` trace.
    pub fn take_pes(&mut self) -> Named {
        std::mem::take(&mut self.pes).columns
    }

    /// Takes the table with a row for each cycle.
    pub fn take_cycles(&mut self) -> Named {
        std::mem::take(&mut self.cycles).columns
    }

    fn add_pes(&mut self, cycle: &Cycle) -> Result<()> {
        for pe in cycle.pe_rows() {
            let mut row = vec![
                ("frame", Cell::Whole(cycle.frame)),
                ("cycle", Cell::Whole(cycle.cycle)),
                ("pe", Cell::Whole(pe.lane as u64)),
                ("op", Cell::Name(cycle.op.name())),
                ("stage", Cell::Whole(cycle.node.stage.into())),
                ("index", Cell::Whole(pe.index)),
                ("a", Cell::Real(pe.a.0)),
                ("b", Cell::Real(pe.b.0)),
                ("partial_sum", Cell::optional(pe.partial_sum.map(u64::from))),
                ("result", Cell::Real(pe.result.0)),
                ("decided_bit", Cell::optional(pe.decided.map(|_| pe.index))),
                ("decided_value", Cell::optional(pe.decided.map(u64::from))),
            ];
            row.extend(cycle.clock.map(|clock| ("clock", Cell::Whole(clock))));
            self.pes.push(&row)?;
        }
        Ok(())
    }

    fn add_cycle(&mut self, cycle: &Cycle) -> Result<()> {
        let stall = cycle.phase.stall().map_or("", |cause| cause.name());
        let decided: u64 = cycle.decided.iter().map(|bits| bits.node.size()).sum();
        let mut row = vec![
            ("frame", Cell::Whole(cycle.frame)),
            ("cycle", Cell::Whole(cycle.cycle)),
            ("op", Cell::Name(cycle.op.name())),
            ("stage", Cell::Whole(cycle.node.stage.into())),
            ("offset", Cell::Whole(cycle.node.offset)),
            ("chunk", Cell::Whole(cycle.chunk)),
            ("phase", Cell::Name(cycle.phase_name())),
            ("stall", Cell::Name(stall)),
            ("busy_pes", Cell::Whole(cycle.busy_pes() as u64)),
            ("decided_bits", Cell::Whole(decided)),
        ];
        row.extend(cycle.clock.map(|clock| ("clock", Cell::Whole(clock))));
        self.cycles.push(&row)
    }
}

impl Sink for &mut Columns {
    fn expect(&self, extent: &Extent) -> Result<()> {
        check_rows(extent.cycles())
    }

    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.add_pes(cycle)?;
        self.add_cycle(cycle)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Frames, RandomFrames, Run, Source};

    /// Fig. 3 of Hashemi et al. with P = 2: 16 cycles, and N log N values of α.
    #[test]
    fn the_tables_hold_every_cycle_and_every_result() {
        let design = Source::open("fig3-p2").unwrap().design().unwrap();
        let mut columns = Columns::default();
        let frames = Frames::Random(RandomFrames::default());
        Run::new(&design, &frames, &mut [Box::new(&mut columns)]).unwrap();

        let cycles = columns.take_cycles();
        assert_eq!(cycles[1], ("cycle", Cells::Whole((1..=16).collect())));
        let busy = vec![2, 2, 2, 1, 1, 2, 1, 1, 2, 2, 2, 1, 1, 2, 1, 1];
        assert_eq!(cycles[8], ("busy_pes", Cells::Whole(busy)));
        let ("result", Cells::Real(results)) = &columns.take_pes()[9] else {
            panic!("there is no column of results");
        };
        assert_eq!(results.len(), 8 * 3);
    }
}

//! The schedule as text, laid out like Fig. 3 of Hashemi et al.: a row for each PE, and a column for each
//! cycle.

use std::io::{BufWriter, Write};

use crate::Result;
use crate::trace::record::{Cycle, span};
use crate::trace::sink::{Sink, Target};

const MARGIN: usize = 7;

/// A sink that writes the schedule to `writer` as a text grid, wrapped to `width` characters.
pub fn text_grid<'a>(writer: impl Write + 'a, width: usize) -> Box<dyn Sink + 'a> {
    Box::new(Grid::new(Box::new(BufWriter::new(writer)), width))
}

impl<W: Write> Target for BufWriter<W> {
    fn close(mut self: Box<Self>) -> Result<()> {
        Ok(self.flush()?)
    }
}

/// The text of each cell that one cycle has in the grid.
struct Column {
    cycle: String,
    clock: String,
    first_pe: usize,
    op: String,
    pes: Vec<String>,
    slots: Vec<String>,
    stall: String,
    output: String,
    width: usize,
}

impl Column {
    fn new(cycle: &Cycle) -> Self {
        let first = cycle.pes.as_ref().map_or(0, |pes| pes.index);
        let indices = first..first + cycle.busy_pes() as u64;
        let mut decided = Vec::new();
        for bits in &cycle.decided {
            let node = span(bits.node);
            decided.push(if bits.bits.len() > 8 {
                node
            } else {
                format!("{node}={}", bits.bits)
            });
        }
        let mut slots = Vec::new();
        if let Some(paths) = cycle.paths.last() {
            slots.extend(
                (0..paths.metrics.len()).map(|slot| paths.slot(slot).unwrap_or("-".into())),
            );
        }
        let mut column = Self {
            slots,
            cycle: cycle.cycle.to_string(),
            clock: render::cell(cycle.clock),
            first_pe: cycle.lanes().start,
            op: cycle.label(),
            pes: indices
                .map(|index| format!("α_{}^{index}", cycle.node.stage))
                .collect(),
            stall: cycle.phase.stall().map_or("", |cause| cause.name()).into(),
            output: decided.join(","),
            width: 0,
        };
        let cells = [
            &column.cycle,
            &column.clock,
            &column.op,
            &column.stall,
            &column.output,
        ]
        .into_iter()
        .chain(&column.pes)
        .chain(&column.slots);
        column.width = 1 + cells.map(|cell| cell.chars().count()).max().unwrap_or(0);
        column
    }
}

/// A sink that gathers columns until they fill the width or the frame ends, and then writes them.
pub(super) struct Grid<'a> {
    target: Box<dyn Target + 'a>,
    width: usize,
    frame: Option<u64>,
    columns: Vec<Column>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(target: Box<dyn Target + 'a>, width: usize) -> Self {
        Self {
            target,
            width,
            frame: None,
            columns: Vec::new(),
        }
    }

    fn flush(&mut self) -> Result<()> {
        let columns = std::mem::take(&mut self.columns);
        if columns.is_empty() {
            return Ok(());
        }
        let mut row = |label: &str, cell: &dyn Fn(&Column) -> &str| {
            let cells: String = columns
                .iter()
                .map(|column| format!("{:1$}", cell(column), column.width))
                .collect();
            writeln!(
                self.target,
                "{}",
                format!("{label:MARGIN$}{cells}").trim_end()
            )
        };
        row("cycle", &|column| &column.cycle)?;
        if !columns[0].clock.is_empty() {
            row("clock", &|column| &column.clock)?;
        }
        row("op", &|column| &column.op)?;
        let pe_rows = columns
            .iter()
            .map(|column| column.first_pe + column.pes.len())
            .max();
        for pe in 0..pe_rows.unwrap_or(0) {
            row(&format!("PE{pe}"), &|column| {
                let own = pe.checked_sub(column.first_pe);
                own.and_then(|own| column.pes.get(own))
                    .map_or(".", String::as_str)
            })?;
        }
        let slots = columns.iter().map(|column| column.slots.len()).max();
        for slot in 0..slots.unwrap_or(0) {
            row(&format!("L{slot}"), &|column| {
                column.slots.get(slot).map_or("", String::as_str)
            })?;
        }
        if columns.iter().any(|column| !column.stall.is_empty()) {
            row("stall", &|column| &column.stall)?;
        }
        row("output", &|column| &column.output)?;
        Ok(writeln!(self.target)?)
    }
}

impl Sink for Grid<'_> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        // A trace that starts at frame 1 needs no heading for that frame.
        let previous_frame = self.frame.unwrap_or(1);
        self.frame = Some(cycle.frame);
        if cycle.frame != previous_frame {
            self.flush()?;
            writeln!(self.target, "frame {}", cycle.frame)?;
        }
        let column = Column::new(cycle);
        let taken: usize = self.columns.iter().map(|column| column.width).sum();
        // The last column's gap may hang over the edge.
        if MARGIN + taken + column.width > self.width + 1 {
            self.flush()?;
        }
        self.columns.push(column);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.flush()?;
        self.target.close()
    }
}

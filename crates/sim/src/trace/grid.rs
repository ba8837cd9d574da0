//! The schedule as text, laid out like Fig. 3: PEs down, cycles across.

use std::io::{BufWriter, Write};

use super::record::span;
use super::sink::Target;
use super::{Cycle, Sink};
use crate::Result;

const MARGIN: usize = 7;

/// A text grid on `writer`, wrapped to `width` characters.
pub fn text_grid<'a>(writer: impl Write + 'a, width: usize) -> Box<dyn Sink + 'a> {
    Box::new(Grid::new(Box::new(BufWriter::new(writer)), width))
}

impl<W: Write> Target for BufWriter<W> {
    fn close(mut self: Box<Self>) -> Result<()> {
        Ok(self.flush()?)
    }
}

struct Column {
    /// The cycle and its owner.
    head: [String; 2],
    pes: Vec<String>,
    /// The stall cause and the output.
    foot: [String; 2],
    width: usize,
}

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
        row("cycle", &|column| &column.head[0])?;
        row("op", &|column| &column.head[1])?;
        for pe in 0..columns
            .iter()
            .map(|column| column.pes.len())
            .max()
            .unwrap_or(0)
        {
            row(&format!("PE{pe}"), &|column| {
                column.pes.get(pe).map_or(".", String::as_str)
            })?;
        }
        if columns.iter().any(|column| !column.foot[0].is_empty()) {
            row("stall", &|column| &column.foot[0])?;
        }
        row("output", &|column| &column.foot[1])?;
        Ok(writeln!(self.target)?)
    }
}

impl Sink for Grid<'_> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        if self.frame.replace(cycle.frame).unwrap_or(1) != cycle.frame {
            self.flush()?;
            writeln!(self.target, "frame {}", cycle.frame)?;
        }
        let first = cycle.pes.as_ref().map_or(0, |pes| pes.index);
        let pes: Vec<String> = (first..first + cycle.busy_pes() as u64)
            .map(|index| format!("α_{}^{index}", cycle.node.stage))
            .collect();
        let decided = cycle.decided.iter().map(|bits| {
            if bits.bits.len() > 8 {
                span(bits.node)
            } else {
                format!("{}={}", span(bits.node), bits.bits)
            }
        });
        let head = [cycle.cycle.to_string(), cycle.label()];
        let foot = [
            cycle.phase.stall().map_or("", |cause| cause.name()).into(),
            decided.collect::<Vec<_>>().join(","),
        ];
        let width = 1 + head
            .iter()
            .chain(&pes)
            .chain(&foot)
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0);
        if MARGIN
            + width
            + self
                .columns
                .iter()
                .map(|column| column.width)
                .sum::<usize>()
            > self.width + 1
        {
            self.flush()?;
        }
        self.columns.push(Column {
            head,
            pes,
            foot,
            width,
        });
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.flush()?;
        self.target.close()
    }
}

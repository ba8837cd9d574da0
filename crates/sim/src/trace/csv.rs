//! A row per busy PE and cycle. No cell holds a user's text, so none needs quoting.

use std::io::Write;

use super::{Cycle, Header, Sink};
use crate::Result;
use files::Output;

pub(super) struct Csv {
    output: Output,
    has_list: bool,
}

impl Csv {
    pub(super) fn new(mut output: Output, header: &Header) -> Result<Self> {
        let has_list = header.paths.is_some();
        let of_list = if has_list {
            ",slot,parent,branch,metric"
        } else {
            ""
        };
        writeln!(
            output,
            "frame,cycle,pe,op,stage,index,a,b,partial_sum,result,decided_bit,decided_value{of_list}"
        )?;
        Ok(Self { output, has_list })
    }

    /// A row for each path that a fork or a frozen node leaves, without a PE.
    fn paths(&mut self, cycle: &Cycle) -> Result<()> {
        let Cycle {
            frame,
            cycle: number,
            node,
            ..
        } = *cycle;
        for paths in cycle.paths.iter().filter(|_| self.has_list) {
            let op = if paths.parents.is_empty() {
                "metrics"
            } else {
                "sort"
            };
            for (slot, metric) in paths.metrics.iter().enumerate() {
                let Some(metric) = metric else { continue };
                let parent = render::cell(paths.parents.get(slot));
                let branch = paths.branches.get(slot..=slot).unwrap_or("");
                let place = format!("{frame},{number},,{op},{},{}", node.stage, node.offset);
                writeln!(
                    self.output,
                    "{place},,,,,,,{slot},{parent},{branch},{metric}"
                )?;
            }
        }
        Ok(())
    }

    fn pes(&mut self, cycle: &Cycle) -> Result<()> {
        let Some(pes) = &cycle.pes else { return Ok(()) };
        let Cycle {
            frame,
            cycle: number,
            node,
            ..
        } = *cycle;
        let op = cycle.op.name();
        let stage = node.stage;
        let of_list = if self.has_list { ",0,,," } else { "" };
        let decided = cycle.decided.iter().find(|bits| bits.node == node);
        for (pe, index) in (0..pes.busy).zip(pes.index..) {
            write!(self.output, "{frame},{number},{pe},{op},{stage},{index},")?;
            let sum = pes.sums.get(pe..=pe).unwrap_or("");
            write!(
                self.output,
                "{},{},{sum},{},",
                pes.a[pe], pes.b[pe], pes.results[pe]
            )?;
            let position = index.wrapping_sub(node.offset) as usize;
            match decided.and_then(|decided| decided.bits.as_bytes().get(position)) {
                Some(&bit) => writeln!(self.output, "{index},{}{of_list}", char::from(bit))?,
                None => writeln!(self.output, ",{of_list}")?,
            }
        }
        Ok(())
    }
}

impl Sink for Csv {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.pes(cycle)?;
        self.paths(cycle)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(self.output.commit()?)
    }
}

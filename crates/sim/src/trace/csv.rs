//! A row per busy PE and cycle. No cell holds a user's text, so none needs quoting.

use std::io::Write;

use super::{Cycle, Sink};
use crate::Result;
use files::Output;

pub(super) struct Csv(Output);

impl Csv {
    pub(super) fn new(mut output: Output) -> Result<Self> {
        writeln!(
            output,
            "frame,cycle,pe,op,stage,index,a,b,partial_sum,result,decided_bit,decided_value"
        )?;
        Ok(Self(output))
    }
}

impl Sink for Csv {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        let Some(pes) = &cycle.pes else { return Ok(()) };
        let (op, stage) = (cycle.op.name(), cycle.node.stage);
        for (pe, index) in (0..pes.busy).zip(pes.index..) {
            let (a, b, sum, result) = (
                pes.a[pe],
                pes.b[pe],
                pes.sums.get(pe..=pe).unwrap_or(""),
                pes.results[pe],
            );
            write!(
                self.0,
                "{},{},{pe},{op},{stage},{index},{a},{b},{sum},{result},",
                cycle.frame, cycle.cycle
            )?;
            match cycle
                .decided
                .iter()
                .find(|bits| bits.node == cycle.node)
                .and_then(|bits| {
                    bits.bits
                        .as_bytes()
                        .get(index.wrapping_sub(bits.node.offset) as usize)
                }) {
                Some(&bit) => writeln!(self.0, "{index},{}", char::from(bit))?,
                None => writeln!(self.0, ",")?,
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(self.0.commit()?)
    }
}

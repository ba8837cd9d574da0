//! A row per busy PE and cycle. No cell holds a user's text, so none needs quoting.

use std::io::Write;

use super::{Cycle, Header, Sink};
use crate::Result;
use files::Output;

pub(super) struct Csv(Output);

impl Csv {
    pub(super) fn new(mut output: Output, header: &Header) -> Result<Self> {
        let clock = header.contexts.map_or("", |_| ",clock");
        writeln!(
            output,
            "frame,cycle,pe,op,stage,index,a,b,partial_sum,result,decided_bit,decided_value{clock}"
        )?;
        Ok(Self(output))
    }
}

impl Sink for Csv {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        let Some(pes) = &cycle.pes else { return Ok(()) };
        let Cycle {
            frame,
            cycle: number,
            node,
            ..
        } = *cycle;
        let op = cycle.op.name();
        let stage = node.stage;
        let decided = cycle.decided.iter().find(|bits| bits.node == node);
        for (pe, index) in (0..pes.busy).zip(pes.index..) {
            let lane = pes.first + pe;
            write!(self.0, "{frame},{number},{lane},{op},{stage},{index},")?;
            let sum = pes.sums.get(pe..=pe).unwrap_or("");
            write!(
                self.0,
                "{},{},{sum},{},",
                pes.a[pe], pes.b[pe], pes.results[pe]
            )?;
            let position = index.wrapping_sub(node.offset) as usize;
            match decided.and_then(|decided| decided.bits.as_bytes().get(position)) {
                Some(&bit) => write!(self.0, "{index},{}", char::from(bit))?,
                None => write!(self.0, ",")?,
            }
            match cycle.clock {
                Some(clock) => writeln!(self.0, ",{clock}")?,
                None => writeln!(self.0)?,
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(self.0.commit()?)
    }
}

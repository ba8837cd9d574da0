//! A trace as CSV, with a row for each busy PE in each cycle. No cell holds a user's text, so no cell needs
//! quoting.

use std::io::Write;

use files::Output;

use crate::Result;
use crate::trace::record::{Cycle, Header};
use crate::trace::sink::Sink;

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
        let (frame, number) = (cycle.frame, cycle.cycle);
        let op = cycle.op.name();
        let stage = cycle.node.stage;
        for pe in cycle.pe_rows() {
            let (lane, index) = (pe.lane, pe.index);
            write!(self.0, "{frame},{number},{lane},{op},{stage},{index},")?;
            write!(self.0, "{},{},", pe.a, pe.b)?;
            if let Some(sum) = pe.partial_sum {
                write!(self.0, "{sum}")?;
            }
            write!(self.0, ",{},", pe.result)?;
            match pe.decided {
                Some(bit) => write!(self.0, "{index},{bit}")?,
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

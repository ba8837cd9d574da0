//! Writes VCD, the text format of IEEE 1364.

use std::io::Write;

use files::{Output, Result};

use super::{Variable, Writer};

/// A VCD file that is being written.
pub struct VcdWriter(Output);

impl VcdWriter {
    /// Writes the header, which declares `variables` in the one scope `scope`.
    pub fn new(mut output: Output, scope: &str, variables: &[Variable]) -> Result<Self> {
        writeln!(output, "$version polarsim $end")?;
        writeln!(output, "$timescale 1ps $end")?;
        writeln!(output, "$scope module {scope} $end")?;
        for (index, variable) in variables.iter().enumerate() {
            let width = variable.width;
            let declaration = variable.declaration();
            writeln!(output, "$var wire {width} s{index} {declaration} $end")?;
        }
        writeln!(output, "$upscope $end")?;
        writeln!(output, "$enddefinitions $end")?;
        Ok(Self(output))
    }
}

impl Writer for VcdWriter {
    fn time(&mut self, picoseconds: u64) -> Result<()> {
        Ok(writeln!(self.0, "#{picoseconds}")?)
    }

    fn change(&mut self, variable: usize, value: &[u8]) -> Result<()> {
        if let [digit] = value {
            return Ok(writeln!(self.0, "{}s{variable}", char::from(*digit))?);
        }
        let first_one = value.iter().position(|&digit| digit == b'1');
        let digits = String::from_utf8_lossy(&value[first_one.unwrap_or(value.len() - 1)..]);
        Ok(writeln!(self.0, "b{digits} s{variable}")?)
    }

    fn close(self) -> Result<()> {
        self.0.commit()
    }
}

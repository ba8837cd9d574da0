//! The waveform as VCD and as FST.

use std::io::Write;

use files::Output;
use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType,
};

use super::waveform::{Backend, Waveform};
use super::waveform_signals::{Signal, signals};
use crate::trace::record::Header;
use crate::trace::sink::Sink;
use crate::{Error, Result};

const SCOPE: &str = "polarsim";

struct Vcd(Output);

impl Backend for Vcd {
    fn time(&mut self, picoseconds: u64) -> Result<()> {
        Ok(writeln!(self.0, "#{picoseconds}")?)
    }

    fn change(&mut self, signal: usize, value: &[u8]) -> Result<()> {
        if let [digit] = value {
            return Ok(writeln!(self.0, "{}s{signal}", char::from(*digit))?);
        }
        let first_one = value.iter().position(|&digit| digit == b'1');
        let digits = String::from_utf8_lossy(&value[first_one.unwrap_or(value.len() - 1)..]);
        Ok(writeln!(self.0, "b{digits} s{signal}")?)
    }

    fn close(self) -> Result<()> {
        Ok(self.0.commit()?)
    }
}

fn declared(Signal { name, width, .. }: &Signal) -> String {
    match width {
        1 => name.clone(),
        _ => format!("{name} [{}:0]", width - 1),
    }
}

pub(super) fn vcd(mut output: Output, header: &Header) -> Result<Box<dyn Sink>> {
    writeln!(
        output,
        "$version polarsim $end\n$timescale 1ps $end\n$scope module {SCOPE} $end"
    )?;
    for (id, signal) in signals(header).iter().enumerate() {
        writeln!(
            output,
            "$var wire {} s{id} {} $end",
            signal.width,
            declared(signal)
        )?;
    }
    writeln!(output, "$upscope $end\n$enddefinitions $end")?;
    Waveform::start(Vcd(output), header)
}

struct Fst {
    body: FstBodyWriter<Output>,
    ids: Vec<FstSignalId>,
}

impl Backend for Fst {
    fn time(&mut self, picoseconds: u64) -> Result<()> {
        if self.body.size() > 8 << 20 {
            self.body.flush().map_err(Error::new)?;
        }
        self.body.time_change(picoseconds).map_err(Error::new)
    }

    fn change(&mut self, signal: usize, value: &[u8]) -> Result<()> {
        self.body
            .signal_change(self.ids[signal], value)
            .map_err(Error::new)
    }

    fn close(self) -> Result<()> {
        Ok(self.body.finish().map_err(Error::new)?.commit()?)
    }
}

pub(super) fn fst(output: Output, header: &Header) -> Result<Box<dyn Sink>> {
    let info = FstInfo {
        start_time: 0,
        timescale_exponent: -12,
        version: SCOPE.into(),
        date: String::new(),
        file_type: FstFileType::Verilog,
    };
    let declare = || {
        let mut writer = FstHeaderWriter::new(output, &info)?;
        writer.scope(SCOPE, "", FstScopeType::Module)?;
        let mut ids = Vec::new();
        for signal in signals(header) {
            ids.push(writer.var(
                declared(&signal),
                FstSignalType::bit_vec(signal.width as u32),
                FstVarType::Wire,
                FstVarDirection::Implicit,
                None,
            )?);
        }
        writer.up_scope()?;
        writer.finish().map(|body| Fst { body, ids })
    };
    Waveform::start(declare().map_err(Error::new)?, header)
}

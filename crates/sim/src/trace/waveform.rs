//! The model as a waveform. Signals change on the rising edge, as a register's output does.

use std::io::Write;

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType,
};
use hw_model::{Op, Phase};

use super::{Cycle, Header, Sink};
use crate::{Error, Result};
use files::Output;

/// Longer codes get no `u` bus, and further PEs no `pe` signal.
const MAX_BUS: u64 = 1024;
const MAX_PES: u64 = 256;
const SCOPE: &str = "polarsim";

type Probe = fn(&Cycle) -> u64;

fn working(cycle: &Cycle, ops: &[Op]) -> u64 {
    u64::from(cycle.phase == Phase::Work && ops.contains(&cycle.op))
}

fn address(cycle: &Cycle, write: bool) -> Option<u64> {
    cycle
        .accesses
        .iter()
        .find(|access| access.write == write)
        .map(|access| access.address)
}

const PROBES: [(&str, usize, Probe); 18] = [
    ("decoding", 1, |_| 1),
    ("frame", 64, |cycle| cycle.frame),
    ("cycle", 64, |cycle| cycle.cycle),
    ("op", 8, |cycle| cycle.op.code() as u64),
    ("f", 1, |cycle| working(cycle, &[Op::F, Op::Fg])),
    ("g", 1, |cycle| working(cycle, &[Op::G, Op::G0])),
    ("decide", 1, |cycle| {
        u64::from(cycle.phase == Phase::Work && matches!(cycle.op, Op::Decide(_)))
    }),
    ("partial_sums", 1, |cycle| {
        working(cycle, &[Op::Store, Op::Combine])
    }),
    ("stall", 4, |cycle| {
        cycle.phase.stall().map_or(0, |cause| 1 + cause as u64)
    }),
    ("stage", 8, |cycle| cycle.node.stage.into()),
    ("bit_index", 32, |cycle| cycle.node.offset),
    ("chunk", 32, |cycle| cycle.chunk),
    ("busy_pes", 32, |cycle| cycle.busy_pes() as u64),
    ("read", 1, |cycle| address(cycle, false).is_some().into()),
    ("read_address", 32, |cycle| {
        address(cycle, false).unwrap_or(0)
    }),
    ("write", 1, |cycle| address(cycle, true).is_some().into()),
    ("write_address", 32, |cycle| {
        address(cycle, true).unwrap_or(0)
    }),
    ("decided_bits", 32, |cycle| {
        cycle.decided.iter().map(|bits| bits.node.size()).sum()
    }),
];

/// The name and width of each signal: the clock, the probes, `u`, and the PEs' results.
fn signals(header: &Header) -> Vec<(String, usize)> {
    let fixed = [("clk", 1)]
        .into_iter()
        .chain(PROBES.map(|(name, width, _)| (name, width)));
    let bus = (header.length <= MAX_BUS).then_some(("u", header.length as usize));
    let lanes = 0..header.pes.min(header.length / 2).min(MAX_PES);
    let pes = lanes.filter_map(|pe| {
        Some((
            format!("pe{pe}"),
            usize::from(header.llr_bits?).clamp(2, 32),
        ))
    });
    fixed
        .chain(bus)
        .map(|(name, width)| (name.into(), width))
        .chain(pes)
        .collect()
}

/// A file format. Values are binary digits, the most significant first.
trait Backend {
    fn time(&mut self, picoseconds: u64) -> Result<()>;
    fn change(&mut self, signal: usize, value: &[u8]) -> Result<()>;
    fn close(self) -> Result<()>;
}

struct Waveform<B> {
    backend: B,
    values: Vec<Vec<u8>>,
    /// Bit i of `u`, or nothing if there is no such bus.
    bits: Vec<u8>,
    half_period: u64,
    edges: u64,
    /// The frame and cycle of the last record.
    last: Option<(u64, u64)>,
}

impl<B: Backend + 'static> Waveform<B> {
    fn start(mut backend: B, header: &Header) -> Result<Box<dyn Sink>> {
        let values: Vec<_> = signals(header)
            .into_iter()
            .map(|(_, width)| vec![b'0'; width])
            .collect();
        backend.time(0)?;
        values
            .iter()
            .enumerate()
            .try_for_each(|(signal, value)| backend.change(signal, value))?;
        let bits = vec![
            b'0';
            if header.length <= MAX_BUS {
                header.length as usize
            } else {
                0
            }
        ];
        let half_period = (5e5 / header.clock_mhz.unwrap_or(100.0))
            .round()
            .clamp(1.0, 1e9) as u64;
        Ok(Box::new(Self {
            backend,
            values,
            bits,
            half_period,
            edges: 0,
            last: None,
        }))
    }

    fn set(&mut self, signal: usize, digit: impl Fn(usize) -> u8) -> Result<()> {
        let mut changed = false;
        for (bit, old) in self.values[signal].iter_mut().rev().enumerate() {
            changed |= std::mem::replace(old, digit(bit)) != *old;
        }
        if changed {
            self.backend.change(signal, &self.values[signal])
        } else {
            Ok(())
        }
    }

    fn set_number(&mut self, signal: usize, number: u64) -> Result<()> {
        self.set(signal, |bit| b'0' + (number >> bit & 1) as u8)
    }

    /// A clock period in which the machine does `cycle`, or is idle.
    fn period(&mut self, cycle: Option<&Cycle>) -> Result<()> {
        self.backend.time((self.edges + 1) * self.half_period)?;
        self.set_number(0, 1)?;
        for (signal, (.., probe)) in (1..).zip(PROBES) {
            self.set_number(signal, cycle.map_or(0, probe))?;
        }
        let mut signal = 1 + PROBES.len();
        if !self.bits.is_empty() {
            let mut bits = std::mem::take(&mut self.bits);
            cycle
                .iter()
                .flat_map(|cycle| &cycle.decided)
                .for_each(|decided| {
                    bits[decided.node.range()].copy_from_slice(decided.bits.as_bytes())
                });
            self.set(signal, |bit| bits[bit])?;
            (self.bits, signal) = (bits, signal + 1);
        }
        let results = cycle
            .and_then(|cycle| cycle.pes.as_ref())
            .map_or(&[][..], |pes| &pes.results);
        for (pe, signal) in (signal..self.values.len()).enumerate() {
            self.set_number(
                signal,
                results.get(pe).map_or(0, |result| result.0 as i64 as u64),
            )?;
        }
        self.edges += 2;
        self.backend.time(self.edges * self.half_period)?;
        self.set_number(0, 0)
    }
}

impl<B: Backend + 'static> Sink for Waveform<B> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        // An idle period parts frames, and marks where a filter left cycles out.
        if self.last != Some((cycle.frame, cycle.cycle - 1)) {
            self.period(None)?;
        }
        if self
            .last
            .replace((cycle.frame, cycle.cycle))
            .is_some_and(|(frame, _)| frame != cycle.frame)
        {
            self.bits.fill(b'0');
        }
        self.period(Some(cycle))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.period(None)?;
        self.period(None)?;
        self.backend.close()
    }
}

struct Vcd(Output);

impl Backend for Vcd {
    fn time(&mut self, picoseconds: u64) -> Result<()> {
        Ok(writeln!(self.0, "#{picoseconds}")?)
    }

    fn change(&mut self, signal: usize, value: &[u8]) -> Result<()> {
        let digits = &value[value
            .iter()
            .position(|&digit| digit == b'1')
            .unwrap_or(value.len() - 1)..];
        let (before, after) = if value.len() == 1 {
            ("", "")
        } else {
            ("b", " ")
        };
        Ok(writeln!(
            self.0,
            "{before}{}{after}s{signal}",
            String::from_utf8_lossy(digits)
        )?)
    }

    fn close(self) -> Result<()> {
        Ok(self.0.commit()?)
    }
}

fn declared(name: &str, width: usize) -> String {
    if width == 1 {
        name.into()
    } else {
        format!("{name} [{}:0]", width - 1)
    }
}

pub(super) fn vcd(mut output: Output, header: &Header) -> Result<Box<dyn Sink>> {
    writeln!(
        output,
        "$version polarsim $end\n$timescale 1ps $end\n$scope module {SCOPE} $end"
    )?;
    for (signal, (name, width)) in signals(header).into_iter().enumerate() {
        writeln!(
            output,
            "$var wire {width} s{signal} {} $end",
            declared(&name, width)
        )?;
    }
    writeln!(output, "$upscope $end\n$enddefinitions $end")?;
    Waveform::start(Vcd(output), header)
}

struct Fst(FstBodyWriter<Output>, Vec<FstSignalId>);

impl Backend for Fst {
    fn time(&mut self, picoseconds: u64) -> Result<()> {
        if self.0.size() > 8 << 20 {
            self.0.flush().map_err(Error::new)?;
        }
        self.0.time_change(picoseconds).map_err(Error::new)
    }

    fn change(&mut self, signal: usize, value: &[u8]) -> Result<()> {
        self.0
            .signal_change(self.1[signal], value)
            .map_err(Error::new)
    }

    fn close(self) -> Result<()> {
        Ok(self.0.finish().map_err(Error::new)?.commit()?)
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
        for (name, width) in signals(header) {
            ids.push(writer.var(
                declared(&name, width),
                FstSignalType::bit_vec(width as u32),
                FstVarType::Wire,
                FstVarDirection::Implicit,
                None,
            )?);
        }
        writer.up_scope()?;
        writer.finish().map(|body| Fst(body, ids))
    };
    Waveform::start(declare().map_err(Error::new)?, header)
}

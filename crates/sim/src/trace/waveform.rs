//! The model as a waveform. Signals change on the rising edge, as a register's output does.

use hw_model::{Op, Phase};

use super::{Cycle, Header, Sink};
use crate::Result;

/// Longer codes get no `u` bus.
const MAX_BUS: u64 = 1024;
/// Further PEs get no signal.
const MAX_PES: u64 = 256;

/// Where a signal's value comes from.
#[derive(Clone, Copy)]
enum Origin {
    Clock,
    /// A number from the cycle's record. It is 0 between frames.
    Record(fn(&Cycle) -> u64),
    DecidedBits,
    Pe(usize),
    /// These two are of a slot, and hold until they next change.
    Metric(usize),
    Parent(usize),
}

pub(super) struct Signal {
    pub(super) name: String,
    pub(super) width: usize,
    origin: Origin,
}

fn working(cycle: &Cycle, is_wanted: fn(Op) -> bool) -> u64 {
    u64::from(cycle.phase == Phase::Work && is_wanted(cycle.op))
}

fn read_address(cycle: &Cycle) -> Option<u64> {
    cycle
        .accesses
        .iter()
        .find(|access| !access.write)
        .map(|access| access.address)
}

fn write_address(cycle: &Cycle) -> Option<u64> {
    cycle
        .accesses
        .iter()
        .find(|access| access.write)
        .map(|access| access.address)
}

pub(super) fn signals(header: &Header) -> Vec<Signal> {
    let signal = |name: &str, width, origin| Signal {
        name: name.into(),
        width,
        origin,
    };
    let probe = |name, width, value| signal(name, width, Origin::Record(value));
    let mut signals = vec![
        signal("clk", 1, Origin::Clock),
        probe("decoding", 1, |_| 1),
        probe("frame", 64, |cycle| cycle.frame),
        probe("cycle", 64, |cycle| cycle.cycle),
        probe("op", 8, |cycle| cycle.op.code() as u64),
        probe("f", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::F | Op::Fg))
        }),
        probe("g", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::G | Op::G0))
        }),
        probe("decide", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::Decide(_)))
        }),
        probe("partial_sums", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::Store | Op::Combine))
                | u64::from(cycle.sums_beside)
        }),
        probe("stall", 4, |cycle| {
            cycle.phase.stall().map_or(0, |cause| 1 + cause as u64)
        }),
        probe("stage", 8, |cycle| cycle.node.stage.into()),
        probe("bit_index", 32, |cycle| cycle.node.offset),
        probe("chunk", 32, |cycle| cycle.chunk),
        probe("busy_pes", 32, |cycle| cycle.busy_pes() as u64),
        probe("read", 1, |cycle| read_address(cycle).is_some().into()),
        probe("read_address", 32, |cycle| read_address(cycle).unwrap_or(0)),
        probe("write", 1, |cycle| write_address(cycle).is_some().into()),
        probe("write_address", 32, |cycle| {
            write_address(cycle).unwrap_or(0)
        }),
        probe("decided_bits", 32, |cycle| {
            cycle.decided.iter().map(|bits| bits.node.size()).sum()
        }),
    ];
    if let Some(paths) = header.paths {
        signals.extend([
            probe("sort", 1, |cycle| {
                working(cycle, |op| matches!(op, Op::Sort | Op::Resort))
            }),
            probe("copy", 1, |cycle| working(cycle, |op| op == Op::Copy)),
            probe("copies", 8, |cycle| {
                cycle
                    .paths
                    .iter()
                    .map(|paths| paths.copies)
                    .fold(0, u64::saturating_add)
            }),
        ]);
        for slot in 0..paths.min(128) as usize {
            signals.push(signal(&format!("parent{slot}"), 8, Origin::Parent(slot)));
            if header.llr_bits.is_some() {
                signals.push(signal(&format!("metric{slot}"), 64, Origin::Metric(slot)));
            }
        }
    }
    if header.length <= MAX_BUS {
        signals.push(signal("u", header.length as usize, Origin::DecidedBits));
    }
    if let Some(bits) = header.llr_bits {
        let width = usize::from(bits).clamp(2, 32);
        for pe in 0..header.pes.min(header.length / 2).min(MAX_PES) as usize {
            signals.push(signal(&format!("pe{pe}"), width, Origin::Pe(pe)));
        }
    }
    signals
}

/// A file format. Values are binary digits, the most significant first.
pub(super) trait Backend {
    fn time(&mut self, picoseconds: u64) -> Result<()>;
    fn change(&mut self, signal: usize, value: &[u8]) -> Result<()>;
    fn close(self) -> Result<()>;
}

/// A signal, and the digits that it shows now.
struct Shown {
    origin: Origin,
    digits: Vec<u8>,
}

impl Shown {
    /// Says whether that changed anything. Bit 0 is the least significant.
    fn set(&mut self, digit_of_bit: impl Fn(usize) -> u8) -> bool {
        let mut changed = false;
        for (bit, digit) in self.digits.iter_mut().rev().enumerate() {
            changed |= *digit != digit_of_bit(bit);
            *digit = digit_of_bit(bit);
        }
        changed
    }

    fn set_number(&mut self, number: u64) -> bool {
        self.set(|bit| b'0' + (number >> bit & 1) as u8)
    }
}

#[derive(Clone, Copy)]
struct Position {
    frame: u64,
    cycle: u64,
}

pub(super) struct Waveform<B> {
    backend: B,
    shown: Vec<Shown>,
    /// The digit of each bit of `u`.
    bits: Vec<u8>,
    half_period: u64,
    time: u64,
    last: Option<Position>,
}

impl<B: Backend + 'static> Waveform<B> {
    pub(super) fn start(mut backend: B, header: &Header) -> Result<Box<dyn Sink>> {
        backend.time(0)?;
        let mut shown = Vec::new();
        for (id, Signal { width, origin, .. }) in signals(header).into_iter().enumerate() {
            let digits = vec![b'0'; width];
            backend.change(id, &digits)?;
            shown.push(Shown { origin, digits });
        }
        let half_period = 5e5 / header.clock_mhz.unwrap_or(100.0);
        Ok(Box::new(Self {
            backend,
            shown,
            bits: vec![b'0'; header.length.min(MAX_BUS) as usize],
            half_period: half_period.round().clamp(1.0, 1e9) as u64,
            time: 0,
            last: None,
        }))
    }

    fn next_edge(&mut self) -> Result<()> {
        self.time += self.half_period;
        self.backend.time(self.time)
    }

    /// A clock period in which the machine does `cycle`, or is idle.
    fn period(&mut self, cycle: Option<&Cycle>) -> Result<()> {
        self.next_edge()?;
        let pes = cycle.and_then(|cycle| cycle.pes.as_ref());
        let paths = cycle.and_then(|cycle| cycle.paths.last());
        for (id, shown) in self.shown.iter_mut().enumerate() {
            let changed = match shown.origin {
                Origin::Clock => shown.set_number(1),
                Origin::Record(value) => shown.set_number(cycle.map_or(0, value)),
                Origin::DecidedBits => shown.set(|bit| self.bits[bit]),
                Origin::Metric(slot) => match paths.and_then(|paths| paths.metrics.get(slot)) {
                    Some(Some(metric)) => shown.set_number(metric.0 as u64),
                    Some(None) => shown.set(|_| b'x'),
                    None => false,
                },
                Origin::Parent(slot) => {
                    let parent = paths.and_then(|paths| paths.parents.get(slot));
                    parent.is_some_and(|&parent| shown.set_number(parent.into()))
                }
                Origin::Pe(pe) => {
                    let result = pes.and_then(|pes| pes.results.get(pe));
                    shown.set_number(result.map_or(0, |result| result.0 as i64 as u64))
                }
            };
            if changed {
                self.backend.change(id, &shown.digits)?;
            }
        }
        self.next_edge()?;
        const CLOCK: usize = 0;
        self.shown[CLOCK].set_number(0);
        self.backend.change(CLOCK, &self.shown[CLOCK].digits)
    }
}

impl<B: Backend + 'static> Sink for Waveform<B> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        let last_in_frame = self.last.filter(|last| last.frame == cycle.frame);
        // An idle period parts frames, and marks where a filter left cycles out.
        if last_in_frame.is_none_or(|last| last.cycle + 1 != cycle.cycle) {
            self.period(None)?;
        }
        if last_in_frame.is_none() {
            self.bits.fill(b'0');
        }
        self.last = Some(Position {
            frame: cycle.frame,
            cycle: cycle.cycle,
        });
        for decided in &cycle.decided {
            if let Some(bits) = self.bits.get_mut(decided.node.range()) {
                bits.copy_from_slice(decided.bits.as_bytes());
            }
        }
        self.period(Some(cycle))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.period(None)?;
        self.period(None)?;
        self.backend.close()
    }
}

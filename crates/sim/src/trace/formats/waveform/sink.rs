//! Writes each cycle as a clock period. Signals change on the rising edge, as a register's output does.

use std::collections::BTreeMap;

use files::Output;
use waveform::write::{FstWriter, Variable, VcdWriter, Writer};

use super::signals::{MAX_BUS, Origin, Signal, contexts, signals};
use crate::Result;
use crate::trace::record::{Cycle, Header};
use crate::trace::sink::Sink;

/// The most idle cycles that are written between frames. A longer gap is cut to this length.
const MAX_IDLE_CYCLES: u64 = 1 << 16;

/// The scope that holds all the signals.
const SCOPE: &str = "polarsim";

/// Starts the model's waveform as a VCD file.
pub(crate) fn vcd(output: Output, header: &Header) -> Result<Box<dyn Sink>> {
    Waveform::start(VcdWriter::new(output, SCOPE, &variables(header))?, header)
}

/// Starts the model's waveform as an FST file.
pub(crate) fn fst(output: Output, header: &Header) -> Result<Box<dyn Sink>> {
    Waveform::start(FstWriter::new(output, SCOPE, &variables(header))?, header)
}

fn variables(header: &Header) -> Vec<Variable> {
    let variable = |Signal { name, width, .. }| Variable { name, width };
    signals(header).into_iter().map(variable).collect()
}

/// A signal, and the digits that it shows now.
struct Shown {
    context: usize,
    origin: Origin,
    digits: Vec<u8>,
    /// The number that the digits spell, if they were set from one.
    number: Option<u64>,
}

impl Shown {
    /// Sets every digit, and returns whether any changed. Bit 0 is the least significant.
    fn set(&mut self, digit_of_bit: impl Fn(usize) -> u8) -> bool {
        self.number = None;
        let mut changed = false;
        for (bit, digit) in self.digits.iter_mut().rev().enumerate() {
            changed |= *digit != digit_of_bit(bit);
            *digit = digit_of_bit(bit);
        }
        changed
    }

    fn set_number(&mut self, number: u64) -> bool {
        // In most cycles, most signals keep their value.
        if self.number == Some(number) {
            return false;
        }
        let changed = self.set(|bit| b'0' + (number >> bit & 1) as u8);
        self.number = Some(number);
        changed
    }
}

/// A cycle of a frame, by their numbers.
#[derive(Clone, Copy)]
struct Position {
    frame: u64,
    cycle: u64,
}

/// What the waveform remembers about one of the frames in flight.
#[derive(Clone)]
struct Context {
    /// The bits of u that are decided so far, as the characters `0` and `1`.
    bits: Vec<u8>,
    /// The cycle that this context showed last.
    last: Option<Position>,
}

impl Context {
    fn follow(&mut self, cycle: &Cycle) {
        if self.last.is_none_or(|last| last.frame != cycle.frame) {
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
    }
}

/// A sink that turns each cycle into one clock period of a VCD or FST file.
struct Waveform<W> {
    writer: W,
    shown: Vec<Shown>,
    contexts: Vec<Context>,
    half_period: u64,
    time: u64,
    /// The cycles of overlapping frames that are not written yet, by their clock. They wait because a later
    /// frame may have a cycle at the same clock.
    pending: BTreeMap<u64, Vec<Cycle>>,
    /// The clock of the last cycles that were written from `pending`.
    clock: Option<u64>,
}

impl<W: Writer + 'static> Waveform<W> {
    fn start(mut writer: W, header: &Header) -> Result<Box<dyn Sink>> {
        writer.time(0)?;
        let mut shown = Vec::new();
        for (id, signal) in signals(header).into_iter().enumerate() {
            let digits = vec![b'0'; signal.width];
            writer.change(id, &digits)?;
            shown.push(Shown {
                context: signal.context,
                origin: signal.origin,
                digits,
                number: Some(0),
            });
        }
        let idle = Context {
            bits: vec![b'0'; header.length.min(MAX_BUS) as usize],
            last: None,
        };
        let half_period = 5e5 / header.clock_mhz.unwrap_or(100.0);
        Ok(Box::new(Self {
            writer,
            shown,
            contexts: vec![idle; contexts(header)],
            half_period: half_period.round().clamp(1.0, 1e9) as u64,
            time: 0,
            pending: BTreeMap::new(),
            clock: None,
        }))
    }

    fn next_edge(&mut self) -> Result<()> {
        self.time += self.half_period;
        Ok(self.writer.time(self.time)?)
    }

    /// Writes the overlapping cycles that come before `end`, with the idle time between them.
    fn flush_before(&mut self, end: u64) -> Result<()> {
        while let Some(entry) = self
            .pending
            .first_entry()
            .filter(|entry| *entry.key() < end)
        {
            let (clock, cycles) = entry.remove_entry();
            let idle_cycles = match self.clock {
                Some(last) => clock.saturating_sub(last + 1),
                None => 1,
            };
            self.clock = Some(clock);
            for _ in 0..idle_cycles.min(MAX_IDLE_CYCLES) {
                self.period(&[])?;
            }
            self.period(&cycles)?;
        }
        Ok(())
    }

    /// Writes one clock period, in which each of `cycles` shows on the signals of its context. Every other
    /// context is idle.
    fn period(&mut self, cycles: &[Cycle]) -> Result<()> {
        self.next_edge()?;
        let of_context = |context: usize| {
            cycles
                .iter()
                .find(|cycle| cycle.context.unwrap_or(0) == context as u64)
        };
        for (number, context) in self.contexts.iter_mut().enumerate() {
            if let Some(cycle) = of_context(number) {
                context.follow(cycle);
            }
        }
        for (id, shown) in self.shown.iter_mut().enumerate() {
            let cycle = of_context(shown.context);
            let pes = cycle.and_then(|cycle| cycle.pes.as_ref());
            let paths = cycle.and_then(|cycle| cycle.paths.last());
            let bits = &self.contexts[shown.context].bits;
            let changed = match shown.origin {
                Origin::Clock => shown.set_number(1),
                Origin::Record(value) => shown.set_number(cycle.map_or(0, value)),
                Origin::DecidedBits => shown.set(|bit| bits[bit]),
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
                    let result = pes.and_then(|pes| pes.results.get(pe.checked_sub(pes.first)?));
                    shown.set_number(result.map_or(0, |result| result.0 as i64 as u64))
                }
            };
            if changed {
                self.writer.change(id, &shown.digits)?;
            }
        }
        self.next_edge()?;
        const CLOCK: usize = 0;
        self.shown[CLOCK].set_number(0);
        Ok(self.writer.change(CLOCK, &self.shown[CLOCK].digits)?)
    }
}

impl<W: Writer + 'static> Sink for Waveform<W> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        if let Some(clock) = cycle.clock {
            // Frames come whole, in the order in which they begin.
            self.flush_before(clock.saturating_sub(cycle.cycle))?;
            if cycle.context < Some(self.contexts.len() as u64) {
                self.pending.entry(clock).or_default().push(cycle.clone());
            }
            return Ok(());
        }
        // An idle period parts frames, and marks where a filter left cycles out.
        let follows_on =
            |last: Position| last.frame == cycle.frame && last.cycle + 1 == cycle.cycle;
        if !self.contexts[0].last.is_some_and(follows_on) {
            self.period(&[])?;
        }
        self.period(std::slice::from_ref(cycle))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.flush_before(u64::MAX)?;
        self.period(&[])?;
        self.period(&[])?;
        Ok(self.writer.close()?)
    }
}

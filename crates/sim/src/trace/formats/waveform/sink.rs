//! Writes each cycle as a clock period. Signals change on the rising edge, as a register's output does.

use std::collections::BTreeMap;

use files::Output;
use hw_model::Unload;
use waveform::write::{FstWriter, Variable, VcdWriter, Writer};

use super::frames::{Frames, Framing, Marks};
use super::signals::{MAX_BUS, Origin, Signal, contexts, signals};
use crate::Result;
use crate::trace::record::{Cycle, Header};
use crate::trace::sink::Sink;

/// The most idle cycles that are written between frames. A longer gap is cut to this length.
const MAX_IDLE_CYCLES: u64 = 1 << 16;

/// The scope that holds all the signals.
pub(super) const SCOPE: &str = "polarsim";

/// Starts the model's waveform as a VCD file.
pub(crate) fn vcd(output: Output, header: &Header, framing: Framing) -> Result<Box<dyn Sink>> {
    let writer = VcdWriter::new(output, SCOPE, &variables(header, &framing))?;
    Waveform::start(writer, header, framing)
}

/// Starts the model's waveform as an FST file.
pub(crate) fn fst(output: Output, header: &Header, framing: Framing) -> Result<Box<dyn Sink>> {
    let writer = FstWriter::new(output, SCOPE, &variables(header, &framing))?;
    Waveform::start(writer, header, framing)
}

fn variables(header: &Header, framing: &Framing) -> Vec<Variable> {
    let variable = |Signal { name, width, .. }| Variable { name, width };
    signals(header, framing).into_iter().map(variable).collect()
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

    /// Shows one period, and returns whether the signal has changed. `cycle` is that of the signal's context,
    /// unless that is idle, and `decided` has its bits of u.
    fn show(&mut self, cycle: Option<&Cycle>, decided: &[u8], marks: &Marks) -> bool {
        let paths = cycle.and_then(|cycle| cycle.paths.last());
        match self.origin {
            Origin::Clock => self.set_number(1),
            Origin::Record(value) => self.set_number(cycle.map_or(0, value)),
            Origin::DecidedBits => self.set(|bit| decided[bit]),
            Origin::Metric(slot) => match paths.and_then(|paths| paths.metrics.get(slot)) {
                Some(Some(metric)) => self.set_number(metric.0 as u64),
                Some(None) => self.set(|_| b'x'),
                // A frame begins with one path, which has no penalty yet.
                None if cycle.is_some_and(|cycle| cycle.cycle == 1) => self.set_number(0),
                None => false,
            },
            Origin::Parent(slot) => {
                let parent = paths.and_then(|paths| paths.parents.get(slot));
                parent.is_some_and(|&parent| self.set_number(parent.into()))
            }
            Origin::Pe(pe) => {
                let pes = cycle.and_then(|cycle| cycle.pes.as_ref());
                let result = pes.and_then(|pes| pes.results.get(pe.checked_sub(pes.first)?));
                self.set_number(result.map_or(0, |result| result.0 as i64 as u64))
            }
            Origin::Start => self.set_number(marks.start.into()),
            Origin::Done => self.set_number(marks.done.into()),
            Origin::Load => self.set_number(marks.llrs.is_some().into()),
            Origin::Unload => self.set_number(marks.bits.is_some().into()),
            Origin::Llrs(lane_bits) => marks.llrs.is_some_and(|llrs| {
                self.set(|bit| {
                    let llr = llrs.get(bit / lane_bits).map_or(0, |&llr| llr as i64);
                    b'0' + (llr >> (bit % lane_bits) & 1) as u8
                })
            }),
            Origin::Bits => marks
                .bits
                .is_some_and(|bits| self.set(|bit| bits.get(bit).copied().unwrap_or(b'0'))),
        }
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
    /// The number of the next period.
    clock: u64,
    frames: Frames,
    /// The first period after the newest cycle.
    after_newest: u64,
    /// The bits of u of the frame that is ending, as the characters `0` and `1`.
    all_bits: Vec<u8>,
    /// Whether the design decodes in no cycle at all, so that its frames have no records.
    has_no_cycles: bool,
    /// The cycles of overlapping frames that are not written yet, by their period. They wait because a later
    /// frame may have a cycle in the same period.
    pending: BTreeMap<u64, Vec<Cycle>>,
}

impl<W: Writer + 'static> Waveform<W> {
    fn start(mut writer: W, header: &Header, framing: Framing) -> Result<Box<dyn Sink>> {
        writer.time(0)?;
        let mut shown = Vec::new();
        for (id, signal) in signals(header, &framing).into_iter().enumerate() {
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
            clock: 0,
            frames: Frames::new(framing),
            after_newest: 0,
            all_bits: Vec::new(),
            has_no_cycles: header.frame_cycles == 0,
            pending: BTreeMap::new(),
        }))
    }

    fn next_edge(&mut self) -> Result<()> {
        self.time += self.half_period;
        Ok(self.writer.time(self.time)?)
    }

    /// Writes the periods before `end`, in which no context decodes.
    fn idle_until(&mut self, end: u64) -> Result<()> {
        let framing = self.frames.framing;
        let most = MAX_IDLE_CYCLES + framing.lead() + framing.tail();
        for _ in 0..end.saturating_sub(self.clock).min(most) {
            self.period(&[])?;
        }
        self.clock = self.clock.max(end);
        Ok(())
    }

    /// Writes the overlapping cycles that come before `end`, with the idle time between them.
    fn flush_before(&mut self, end: u64) -> Result<()> {
        while let Some(entry) = self
            .pending
            .first_entry()
            .filter(|entry| *entry.key() < end)
        {
            let (clock, cycles) = entry.remove_entry();
            self.idle_until(clock)?;
            self.period(&cycles)?;
        }
        Ok(())
    }

    /// Writes one clock period, in which each of `cycles` shows on the signals of its context. Every other
    /// context is idle.
    fn period(&mut self, cycles: &[Cycle]) -> Result<()> {
        self.next_edge()?;
        self.frames.drop_before(self.clock);
        for (number, context) in self.contexts.iter_mut().enumerate() {
            let is_own = |cycle: &&Cycle| cycle.context.unwrap_or(0) == number as u64;
            let cycle = cycles.iter().find(is_own);
            if let Some(cycle) = cycle {
                context.follow(cycle);
            }
            let marks = self.frames.marks(number, self.clock);
            // The signals are in the order of their contexts.
            let first = self.shown.partition_point(|shown| shown.context < number);
            let own = self.shown[first..]
                .iter_mut()
                .take_while(|shown| shown.context == number);
            for (id, shown) in (first..).zip(own) {
                if shown.show(cycle, &context.bits, &marks) {
                    self.writer.change(id, &shown.digits)?;
                }
            }
        }
        self.clock += 1;
        self.next_edge()?;
        const CLOCK: usize = 0;
        self.shown[CLOCK].set_number(0);
        Ok(self.writer.change(CLOCK, &self.shown[CLOCK].digits)?)
    }

    /// Starts a frame that has the decoder to itself, and writes the periods up to its decode.
    fn begin_alone(&mut self) -> Result<()> {
        let start = self.frames.start_alone(self.clock);
        self.frames.begin(0, start);
        self.idle_until(start + self.frames.framing.lead())
    }

    fn cycle_alone(&mut self, cycle: &Cycle) -> Result<()> {
        let follows_on =
            |last: Position| last.frame == cycle.frame && last.cycle + 1 == cycle.cycle;
        if cycle.cycle == 1 {
            self.begin_alone()?;
        } else if !self.contexts[0].last.is_some_and(follows_on) {
            // An idle period marks where a filter left cycles out.
            self.period(&[])?;
        }
        self.period(std::slice::from_ref(cycle))?;
        self.after_newest = self.clock;
        Ok(())
    }

    /// Takes a cycle of a frame in flight, at `clock` on the clock that the frames share. Frames come whole, in
    /// the order in which they begin.
    fn cycle_in_flight(&mut self, cycle: &Cycle, clock: u64) -> Result<()> {
        let period = clock + self.frames.framing.lead();
        let start = (clock + 1).saturating_sub(cycle.cycle);
        if self.after_newest == 0 {
            // The waveform begins an idle period before the first thing that it shows.
            let first = if cycle.cycle == 1 { start } else { period };
            self.clock = first.saturating_sub(1);
        }
        self.flush_before(start)?;

        let context = cycle.context.unwrap_or(0);
        if cycle.cycle == 1 {
            self.frames.begin(context as usize, start);
        }
        if context < self.contexts.len() as u64 {
            self.pending.entry(period).or_default().push(cycle.clone());
        }
        self.after_newest = period + 1;
        Ok(())
    }
}

impl<W: Writer + 'static> Sink for Waveform<W> {
    fn channel_llrs(&mut self, _: u64, llrs: &[f64]) {
        if self.frames.framing.ports.is_some() {
            self.frames.next_llrs = llrs.into();
        }
    }

    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        match cycle.clock {
            Some(clock) => self.cycle_in_flight(cycle, clock),
            None => self.cycle_alone(cycle),
        }
    }

    fn all_bits(&mut self, _: u64, u: &[u8]) {
        if self.frames.framing.ports.is_some() {
            self.all_bits = u.iter().map(|bit| b'0' + bit).collect();
        }
    }

    fn frame(&mut self, _: u64, information: &str) -> Result<()> {
        if self.has_no_cycles {
            self.begin_alone()?;
            self.after_newest = self.clock;
        }
        let bits = match self.frames.framing.ports.map(|ports| ports.unload) {
            None => Vec::new(),
            Some(Unload::Information) => information.into(),
            Some(Unload::All) => std::mem::take(&mut self.all_bits),
        };
        self.frames.end_decode(self.after_newest, bits);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.flush_before(u64::MAX)?;
        // An edge samples the period before it, so one more period follows that of the last done.
        let last_done = self.frames.last_done().unwrap_or(0).max(self.clock);
        self.idle_until(last_done + 2)?;
        Ok(self.writer.close()?)
    }
}

//! A signal map, bound to the signals of a dump.

use files::Result;
use files::ron::RonFile;
use hw_model::InFlight;
use sim::Design;
use waveform::dump::{Time, Timescale};
use waveform::expr::{Expr, Names};
use waveform::sampling::{Edges, Gate, Sampling};

use super::binder::Binder;
use super::file::{CONTEXT, Content, MapFile, WrittenBits};
use super::input::LlrPort;
use super::probe::ValueProbe;
use super::waiting::Waiting;
use crate::judge::{Class, Levels, Probe};

/// A map whose expressions have been parsed and bound to signals. `docs/maps.md` describes the fields.
pub(crate) struct Map {
    pub(crate) sampling: Sampling,
    /// Which edges count, if the map has `enable`.
    pub(crate) gate: Option<Gate>,
    pub(crate) reset: Option<Expr>,
    pub(crate) start: Option<Expr>,
    pub(crate) done: Option<Expr>,
    pub(crate) decoding: Option<Expr>,
    pub(crate) waiting: Waiting,
    pub(crate) probe: Probe,
    pub(crate) bits: Option<Bits>,
    pub(crate) llrs: Option<LlrPort>,
    pub(crate) values: Vec<ValueProbe>,
    /// The `when` condition of each entry in the map's `configs`.
    pub(crate) config_conditions: Vec<Option<Expr>>,
}

/// How the decoded bits come out.
pub(crate) struct Bits {
    pub(crate) strobe: Expr,
    pub(crate) value: Expr,
    pub(crate) content: Content,
    pub(crate) msb_first: bool,
    pub(crate) count: Option<Expr>,
    pub(crate) index: Option<Expr>,
    /// Whether a frame's bits may come out later than its done, when the next frame has begun.
    pub(crate) overlaps_next_frame: bool,
    /// Whether all frames in flight put their bits out on this one port, in the order in which the frames
    /// began.
    pub(crate) is_shared: bool,
}

/// The level of a condition at this edge, or `None` if it is X. A condition that the map leaves out is low.
#[inline]
fn level(condition: &Option<Expr>, edges: &Edges) -> Option<bool> {
    condition
        .as_ref()
        .map_or(Some(false), |condition| condition.holds(edges))
}

impl Map {
    #[inline]
    pub(crate) fn is_reset(&self, edges: &Edges) -> Option<bool> {
        level(&self.reset, edges)
    }

    #[inline]
    pub(crate) fn levels(&self, edges: &Edges) -> Levels {
        Levels {
            start: level(&self.start, edges),
            decoding: level(&self.decoding, edges),
            done: level(&self.done, edges),
        }
    }

    /// The condition of the field `name`, which is one of those that mark the frames.
    pub(crate) fn marker(&self, name: &str) -> Option<&Expr> {
        match name {
            "start" => self.start.as_ref(),
            "done" => self.done.as_ref(),
            _ => self.decoding.as_ref(),
        }
    }

    /// Binds the map once for each context that the file tells apart. All the results have the same sampling
    /// and reset. A port that serves all frames is only in the first result.
    pub(crate) fn bind(
        written: &MapFile,
        file: &RonFile,
        names: &mut Names,
        timescale: Timescale,
        design: &Design,
    ) -> Result<Vec<Self>> {
        let architecture = design.architecture();
        let has_contexts = written.is_by_context(written.start.iter().chain(&written.decoding));
        let contexts = match architecture.in_flight {
            Some(InFlight::Interleaved { frames, .. }) if has_contexts => frames,
            Some(InFlight::Unrolled { .. }) if written.decoding.is_some() => {
                let message = "an unrolled decoder does all its operations at once; map only start, done and bits";
                return Err(file.error_in("decoding", message));
            }
            _ => 1,
        };
        let mut maps = Vec::new();
        for context in 0..contexts {
            let context = context.to_string();
            names.scope = written
                .scope
                .as_ref()
                .map(|scope| scope.replace(CONTEXT, &context));
            let mut binder = Binder {
                file,
                names,
                context,
                architecture,
            };
            maps.push(binder.map(written, timescale, design)?);
        }
        if maps[0].bits.as_ref().is_some_and(|bits| bits.is_shared) {
            maps[1..].iter_mut().for_each(|map| map.bits = None);
        }
        if !written.is_by_context(written.llrs.iter().map(|llrs| &llrs.strobe)) {
            maps[1..].iter_mut().for_each(|map| map.llrs = None);
        }
        Ok(maps)
    }
}

impl Binder<'_, '_> {
    fn map(&mut self, written: &MapFile, timescale: Timescale, design: &Design) -> Result<Map> {
        let mut values = Vec::new();
        for (entry, written) in written.values.iter().enumerate() {
            values.push(ValueProbe::bind(self, entry, written, design)?);
        }
        let mut config_conditions = Vec::new();
        for (entry, written) in written.configs.iter().enumerate() {
            config_conditions.push(self.optional(&format!("configs.{entry}.when"), &written.when)?);
        }
        let llrs = written
            .llrs
            .as_ref()
            .map(|llrs| LlrPort::bind(self, llrs, design));
        let bits = written.bits.as_ref().map(|bits| self.bits(written, bits));
        let input = llrs.iter().flatten().next().map(|port| &port.strobe);
        let output = bits.iter().flatten().next().map(|port| &port.strobe);
        Ok(Map {
            sampling: self.sampling(written, timescale)?,
            gate: self.gate(written)?,
            reset: self.optional("reset", &written.reset)?,
            start: self.optional("start", &written.start)?,
            done: self.optional("done", &written.done)?,
            decoding: self.optional("decoding", &written.decoding)?,
            waiting: Waiting::new(self.optional("waiting", &written.waiting)?, input, output),
            probe: self.probe(written)?,
            bits: bits.transpose()?,
            llrs: llrs.transpose()?,
            values,
            config_conditions,
        })
    }

    fn sampling(&mut self, written: &MapFile, timescale: Timescale) -> Result<Sampling> {
        if written.is_clocked_by_caller {
            return Ok(Sampling::Called);
        }
        let (field, ticks) = match (&written.clock, written.period_ns, written.period_ticks) {
            (Some(clock), None, None) => {
                return Ok(Sampling::Clock {
                    clock: self.number("clock", clock)?,
                    edge: written.edge.unwrap_or_default(),
                });
            }
            (None, None, Some(ticks)) => ("period_ticks", ticks),
            (None, Some(ns), None) => match timescale.ticks_per_ns() {
                Some(ticks_per_ns) => ("period_ns", ns * ticks_per_ns),
                None => {
                    return Err(self
                        .file
                        .error_in("period_ns", "the dump has no timescale; use period_ticks"));
                }
            },
            (None, None, None) => {
                return Err(self.file.error_in(
                    "clock",
                    "name the clock; or, for a dump without one, give the time between two \
                     samples as period_ns or period_ticks",
                ));
            }
            _ => {
                return Err(self.file.error_in(
                    "clock",
                    "give only one of clock, period_ns and period_ticks",
                ));
            }
        };
        match Time::nearest(ticks) {
            Some(period) if period > Time::default() => Ok(Sampling::Period(period)),
            _ => Err(self
                .file
                .error_in(field, "give a period above 0 and below 2^64 ticks")),
        }
    }

    fn gate(&mut self, written: &MapFile) -> Result<Option<Gate>> {
        let Some(enable) = self.optional("enable", &written.enable)? else {
            return Ok(None);
        };
        let reset = self.optional("reset", &written.reset)?;
        for (field, condition) in [("enable", Some(&enable)), ("reset", reset.as_ref())] {
            if condition.is_some_and(Expr::looks_at_other_edges) {
                let message = "`enable` and `reset` say which edges count, so they cannot look at other \
                               edges; leave out $past, $future, $rose and $fell";
                return Err(self.file.error_in(field, message));
            }
        }
        Ok(Some(Gate { enable, reset }))
    }

    fn probe(&mut self, written: &MapFile) -> Result<Probe> {
        let mut conditions = Vec::new();
        let mut sums_beside = None;
        for (class, text) in written.conditions() {
            let Some(condition) = self.optional(class.name(), text)? else {
                continue;
            };
            if class == Class::PartialSums && self.architecture.partial_sums.overlapped {
                sums_beside = Some(condition);
            } else {
                conditions.push((class, condition));
            }
        }
        Ok(Probe {
            sums_beside,
            conditions,
            stage: self.optional("stage", &written.stage)?,
            bit_index: self.optional("bit_index", &written.bit_index)?,
        })
    }

    fn bits(&mut self, map: &MapFile, written: &WrittenBits) -> Result<Bits> {
        let is_shared =
            self.architecture.in_flight.is_some() && !map.is_by_context([&written.strobe]);
        Ok(Bits {
            strobe: self.number("bits.strobe", &written.strobe)?,
            value: self.bus("bits.value", &written.value)?,
            content: written.content,
            msb_first: written.msb_first,
            count: self.optional("bits.count", &written.count)?,
            index: self.optional("bits.index", &written.index)?,
            overlaps_next_frame: written.overlaps_next_frame,
            is_shared,
        })
    }
}

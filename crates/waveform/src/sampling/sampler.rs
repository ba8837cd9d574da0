//! Takes a sample just before each edge, as a flip-flop would.

use files::{Result, bail};

use super::edges::Edges;
use super::gap::{Cause, Gap};
use super::rule::{Edge, Gate, Sampling};
use crate::dump::{Changes, Time, Timescale};
use crate::expr::{Expr, Layout, Placement, Sample};

/// The most periods that may go by without a time stamp. More suggest that the period is in the wrong unit.
const MAX_SILENT_PERIODS: u128 = 1 << 26;

/// Takes the edges and the gaps of a dump, in order.
pub trait Observer {
    /// Receives one clock edge. Expressions can be evaluated on `edges` to get their values at that edge.
    fn edge(&mut self, edges: &Edges) -> Result<()>;
    /// Receives a gap, once the gap or the dump has ended.
    fn gap(&mut self, gap: Gap);
}

/// Receives the value changes of a dump, and gives an [`Observer`] a sample for each clock edge.
pub struct Sampler<'a, O> {
    sampling: &'a Sampling,
    gate: Option<&'a Gate>,
    /// The time of the first edge at which the gate was unknown, for as long as it stays so.
    gate_unknown_since: Option<Time>,
    timescale: Timescale,
    /// The receiver of the edges and the gaps.
    pub observer: O,
    /// Where each signal lies in a sample, indexed by the signal's id. A signal that is not used has `None`.
    placements: Vec<Option<Placement>>,
    /// The present time, or `None` before the first time stamp.
    now: Option<Time>,
    current: Sample,
    /// The values before anything changed at the present time.
    settled: Sample,
    has_changed: bool,
    is_on: bool,
    /// The gap that has begun and not ended.
    gap: Option<Gap>,
    /// The last known level of the clock, or `None` until the clock is first known.
    clock: Option<bool>,
    /// When the present period ends.
    period_end: Time,
    /// The ids of the signals that have changed in the present period.
    changed_in_period: Vec<usize>,
    edges: Edges,
}

impl<'a, O: Observer> Sampler<'a, O> {
    /// Makes a sampler for the signals in `layout`. Fails if their history would take too much memory.
    pub fn new(
        sampling: &'a Sampling,
        gate: Option<&'a Gate>,
        layout: &Layout,
        timescale: Timescale,
        observer: O,
    ) -> Result<Self> {
        let ids = layout
            .placements
            .last_key_value()
            .map_or(0, |(id, _)| id + 1);
        Ok(Self {
            sampling,
            gate,
            gate_unknown_since: None,
            timescale,
            observer,
            placements: (0..ids)
                .map(|id| layout.placements.get(&id).cloned())
                .collect(),
            now: None,
            current: Sample::new(layout.limbs),
            settled: Sample::new(layout.limbs),
            has_changed: false,
            is_on: true,
            gap: None,
            clock: None,
            period_end: Time::default(),
            changed_in_period: Vec::new(),
            edges: Edges::new(layout)?,
        })
    }

    /// Ends the dump, and returns the number of edges.
    pub fn finish(&mut self) -> Result<u64> {
        let now = self.now.unwrap_or_default();
        self.end_time_step(now)?;
        // A capture's last time stamp begins its last sample.
        if let Sampling::Period(_) = self.sampling
            && self.now.is_some()
            && self.gap.is_none()
        {
            self.take(self.period_end)?;
        }
        self.judge_pending()?;
        self.end_unknown_gate(None);
        if let Some(gap) = self.gap {
            self.observer.gap(gap);
        }
        Ok(self.edges.number())
    }

    /// Says that nothing more changes at the time `now`. Any edge is then taken at once, instead of at the
    /// next time.
    pub fn settle(&mut self, now: Time) -> Result<()> {
        self.end_time_step(now)?;
        if let Sampling::Called = self.sampling {
            self.take(now)?;
        }
        Ok(())
    }

    #[inline]
    fn take(&mut self, time: Time) -> Result<()> {
        if let Some(gate) = self.gate
            && !self.passes(gate, time)?
        {
            return Ok(());
        }
        self.edges.take(time, &self.settled, &self.current);
        while !self.edges.is_near_end() {
            self.judge_next()?;
        }
        Ok(())
    }

    /// Whether the edge at `time` counts. The edges of which that is unknown make a gap.
    fn passes(&mut self, gate: &Gate, time: Time) -> Result<bool> {
        let Some(is_open) = gate.is_open(&self.settled) else {
            self.judge_pending()?;
            self.edges.forget();
            self.gate_unknown_since.get_or_insert(time);
            return Ok(false);
        };
        self.end_unknown_gate(Some(time));
        Ok(is_open)
    }

    fn end_unknown_gate(&mut self, to: Option<Time>) {
        if let Some(from) = self.gate_unknown_since.take() {
            self.observer.gap(Gap {
                cause: Cause::GateUnknown,
                from,
                to,
            });
        }
    }

    #[inline]
    fn judge_next(&mut self) -> Result<()> {
        self.observer.edge(&self.edges)?;
        self.edges.advance();
        Ok(())
    }

    /// Judges the edges that still wait for their `$future`.
    fn judge_pending(&mut self) -> Result<()> {
        while self.edges.is_pending() {
            self.judge_next()?;
        }
        Ok(())
    }

    fn begin_gap(&mut self, cause: Cause, from: Time) -> Result<()> {
        self.judge_pending()?;
        self.edges.forget();
        self.gap.get_or_insert(Gap {
            cause,
            from,
            to: None,
        });
        Ok(())
    }

    /// Ends the present gap, and returns whether there was a gap.
    #[inline]
    fn end_gap(&mut self, now: Time) -> bool {
        let Some(gap) = self.gap.take() else {
            return false;
        };
        self.observer.gap(Gap {
            to: Some(now),
            ..gap
        });
        true
    }

    #[inline]
    fn end_time_step(&mut self, now: Time) -> Result<()> {
        if !std::mem::take(&mut self.has_changed) {
            return Ok(());
        }
        match self.sampling {
            _ if !self.is_on => self.begin_gap(Cause::SwitchedOff, now)?,
            Sampling::Clock { clock, edge } => self.follow_clock(clock, *edge, now)?,
            Sampling::Period(_) => {
                self.end_gap(now);
                self.refuse_second_change(now)?;
            }
            Sampling::Called => {}
        }
        self.settled.copy_from(&self.current);
        Ok(())
    }

    #[inline]
    fn follow_clock(&mut self, clock: &Expr, edge: Edge, now: Time) -> Result<()> {
        let Some(level) = clock.holds(&self.current) else {
            return match self.clock {
                Some(_) => self.begin_gap(Cause::ClockUnknown, now),
                None => Ok(()),
            };
        };
        let before = self.clock.replace(level);
        let follows_gap = self.end_gap(now);
        if !follows_gap && before == Some(!level) && edge.leads_to(level) {
            self.take(now)?;
        }
        Ok(())
    }

    /// Fails if a signal changes twice within one period, since one sample a period would miss such a pulse.
    fn refuse_second_change(&mut self, now: Time) -> Result<()> {
        for (id, placement) in self.placements.iter().enumerate() {
            let Some(placement) = placement
                .as_ref()
                .filter(|placement| self.current.differs(&self.settled, placement))
            else {
                continue;
            };
            if self.changed_in_period.contains(&id) {
                bail!(
                    "{} changes twice within one period, at {}; shorten the period in the map",
                    placement.name,
                    self.timescale.show(now)
                );
            }
            self.changed_in_period.push(id);
        }
        Ok(())
    }

    fn take_periods_until(&mut self, period: Time, time: Time) -> Result<()> {
        if time.0.saturating_sub(self.period_end.0) / period.0 > MAX_SILENT_PERIODS {
            bail!(
                "nothing happens for over {MAX_SILENT_PERIODS} periods before {}; check the period \
                 in the map",
                self.timescale.show(time)
            );
        }
        while self.period_end <= time {
            if self.gap.is_none() {
                self.take(self.period_end)?;
            }
            self.period_end.0 += period.0;
            self.changed_in_period.clear();
        }
        Ok(())
    }

    fn begin(&mut self, time: Time) {
        match self.sampling {
            Sampling::Period(period) => self.period_end = Time(time.0 + period.0),
            Sampling::Clock { .. } if time > Time::default() => {
                self.gap = Some(Gap {
                    cause: Cause::NotBegun,
                    from: Time::default(),
                    to: None,
                })
            }
            Sampling::Clock { .. } | Sampling::Called => {}
        }
    }
}

impl<O: Observer> Changes for Sampler<'_, O> {
    fn wants(&self, id: usize) -> bool {
        matches!(self.placements.get(id), Some(Some(_)))
    }

    #[inline]
    fn time(&mut self, time: Time) -> Result<()> {
        match self.now.replace(time) {
            Some(before) => self.end_time_step(before)?,
            None => self.begin(time),
        }
        match self.sampling {
            Sampling::Period(period) => self.take_periods_until(*period, time),
            Sampling::Clock { .. } | Sampling::Called => Ok(()),
        }
    }

    #[inline]
    fn change(&mut self, id: usize, value: &[u8]) -> Result<()> {
        self.has_changed = true;
        match &self.placements[id] {
            Some(placement) => self.current.store(placement, value),
            None => Ok(()),
        }
    }

    fn switch(&mut self, is_on: bool) {
        self.is_on = is_on;
        self.has_changed = true;
    }
}

//! Keeps the samples of the latest edges, which `$past` and `$future` look at.

use files::{Result, bail};

use crate::dump::Time;
use crate::expr::{Expr, History, Layout, Sample};

const MAX_LIMBS: usize = 1 << 24;

/// What was sampled at one edge: the values just before the edge, and those at the end of its time step.
#[derive(Clone)]
struct Taken {
    time: Time,
    before: Sample,
    after: Sample,
}

/// The clock edge that is being judged, with the samples of as many edges around it as expressions look at.
pub struct Edges {
    /// A ring buffer of the latest edges. Its length is a power of two.
    ring: Vec<Taken>,
    /// How many edges `$future` looks ahead.
    ahead: u64,
    /// How many edges have been sampled so far.
    taken: u64,
    /// The number of the first edge since the last gap.
    first: u64,
    /// The number of the edge that is being judged.
    number: u64,
}

impl Edges {
    pub(super) fn new(layout: &Layout) -> Result<Self> {
        let depth = ((layout.reach.back + layout.reach.ahead + 2) as usize).next_power_of_two();
        if depth * layout.limbs > MAX_LIMBS {
            bail!(
                "the map keeps too much history of wide signals; use fewer edges in $past and $future"
            );
        }
        let unknown = Sample::new(layout.limbs);
        let empty = Taken {
            time: Time::default(),
            before: unknown.clone(),
            after: unknown,
        };
        Ok(Self {
            ring: vec![empty; depth],
            ahead: layout.reach.ahead as u64,
            taken: 0,
            first: 0,
            number: 0,
        })
    }

    #[inline]
    fn place(&self, number: u64) -> usize {
        number as usize & (self.ring.len() - 1)
    }

    #[inline]
    pub(super) fn take(&mut self, time: Time, before: &Sample, after: &Sample) {
        let place = self.place(self.taken);
        let taken = &mut self.ring[place];
        taken.time = time;
        taken.before.copy_from(before);
        taken.after.copy_from(after);
        self.taken += 1;
    }

    /// Whether an edge is still to be judged.
    pub(super) fn is_pending(&self) -> bool {
        self.number < self.taken
    }

    pub(super) fn advance(&mut self) {
        self.number += 1;
    }

    /// Hides the edges that have been taken so far, so that no later edge can look back at them.
    pub(super) fn forget(&mut self) {
        self.first = self.taken;
    }

    /// The number of the edge that is being judged, from 0.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The time of the edge that is being judged.
    pub fn time(&self) -> Time {
        self.ring[self.place(self.number)].time
    }

    /// Whether any `$future` looks at an edge that has not been taken.
    pub fn is_near_end(&self) -> bool {
        self.number + self.ahead >= self.taken
    }

    /// Whether `expr` looks past the last edge before a gap or the end of the dump, so that it may be unknown
    /// through no fault of the design.
    pub fn end_hides(&self, expr: &Expr) -> bool {
        self.number + expr.reach().ahead as u64 >= self.taken
    }

    /// The values at the end of the time step that held the previous edge.
    pub fn just_after_previous(&self) -> Option<&Sample> {
        (self.number > self.first).then(|| &self.ring[self.place(self.number - 1)].after)
    }
}

impl History for Edges {
    #[inline]
    fn sample(&self, shift: i64) -> Option<&Sample> {
        let number = self.number.checked_add_signed(shift)?;
        (self.first..self.taken)
            .contains(&number)
            .then(|| &self.ring[self.place(number)].before)
    }
}

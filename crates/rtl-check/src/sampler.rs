//! Turns value changes into one sample per clock edge, taken just before the edge.

use sim::Result;

use crate::dump::Changes;
use crate::expr::{Expr, History, Names, Slot, text_value};

/// Writes a value into a sample. A short value is extended to the left, as VCD prescribes.
pub(crate) fn store(sample: &mut [u64], slot: Slot, value: &[u8]) -> Result<(), &'static str> {
    let words = &mut sample[slot.offset..][..2 * slot.width.div_ceil(64)];
    words.fill(0);
    if slot.is_text {
        words[0] = text_value(value);
        return Ok(());
    }
    if value.len() > slot.width || value.is_empty() {
        return Err(
            "the value does not have the width of its signal; the dump is damaged, so simulate again",
        );
    }
    let mut unknown = false;
    for (bit, digit) in value.iter().rev().enumerate() {
        unknown = match digit {
            b'0' | b'1' | b'l' | b'L' | b'h' | b'H' => false,
            b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => true,
            _ => {
                return Err(
                    "the value has a digit that is no logic level; the dump is damaged, so simulate again",
                );
            }
        };
        words[2 * (bit / 64) + usize::from(unknown)] |=
            u64::from(unknown || matches!(digit, b'1' | b'h' | b'H')) << (bit % 64);
    }
    if unknown {
        (value.len()..slot.width).for_each(|bit| words[2 * (bit / 64) + 1] |= 1 << (bit % 64));
    }
    Ok(())
}

/// The newest samples, in a ring.
pub(crate) struct Edges {
    ring: Vec<(u64, Vec<u64>)>,
    taken: u64,
    ahead: u64,
    /// The number of the edge that is being judged, from 0.
    pub(crate) number: u64,
}

impl Edges {
    /// Whether `$future` can look past the end of the dump.
    pub(crate) fn is_near_end(&self) -> bool {
        self.number + self.ahead >= self.taken
    }

    pub(crate) fn time(&self) -> u64 {
        self.ring[self.number as usize & (self.ring.len() - 1)].0
    }
}

impl History for Edges {
    #[inline]
    fn sample(&self, shift: i64) -> Option<&[u64]> {
        let number = self
            .number
            .checked_add_signed(shift)
            .filter(|&number| number < self.taken)?;
        Some(&self.ring[number as usize & (self.ring.len() - 1)].1)
    }
}

pub(crate) struct Sampler<'a, F> {
    slots: Vec<Option<Slot>>,
    clock: &'a Expr,
    level: Option<bool>,
    now: u64,
    current: Vec<u64>,
    /// The values before anything changed at this time.
    settled: Vec<u64>,
    changed: bool,
    edges: Edges,
    on_edge: F,
}

impl<'a, F: FnMut(&Edges) -> Result<()>> Sampler<'a, F> {
    pub(crate) fn new(names: &Names, ids: usize, clock: &'a Expr, on_edge: F) -> Result<Self> {
        let depth = ((names.reach.0 + names.reach.1 + 1) as usize).next_power_of_two();
        if depth * names.words > 1 << 26 {
            return Err(sim::Error::new(
                "the map keeps too much history of wide signals; use fewer edges in $past and $future",
            ));
        }
        let unknown: Vec<u64> = [0, u64::MAX].repeat(names.words / 2);
        Ok(Self {
            slots: (0..ids).map(|id| names.slots.get(&id).copied()).collect(),
            clock,
            level: None,
            now: 0,
            current: unknown.clone(),
            settled: unknown.clone(),
            changed: false,
            edges: Edges {
                ring: vec![(0, unknown); depth],
                taken: 0,
                ahead: names.reach.1 as u64,
                number: 0,
            },
            on_edge,
        })
    }

    pub(crate) fn wanted(&self) -> Vec<bool> {
        self.slots.iter().map(Option::is_some).collect()
    }

    /// Judges the edges that have `ahead` more after them.
    fn release(&mut self, ahead: u64) -> Result<()> {
        while self.edges.number + ahead < self.edges.taken {
            (self.on_edge)(&self.edges)?;
            self.edges.number += 1;
        }
        Ok(())
    }

    /// Ends the dump, and returns the number of edges.
    pub(crate) fn finish(mut self) -> Result<u64> {
        self.time(self.now)?;
        self.release(0).map(|()| self.edges.taken)
    }
}

impl<F: FnMut(&Edges) -> Result<()>> Changes for Sampler<'_, F> {
    fn time(&mut self, time: u64) -> Result<()> {
        if std::mem::take(&mut self.changed) {
            let level = self.clock.holds(&self.current);
            if (std::mem::replace(&mut self.level, level), level) == (Some(false), Some(true)) {
                let slot = self.edges.taken as usize & (self.edges.ring.len() - 1);
                self.edges.ring[slot].0 = self.now;
                self.edges.ring[slot].1.copy_from_slice(&self.settled);
                self.edges.taken += 1;
                self.release(self.edges.ahead)?;
            }
            self.settled.copy_from_slice(&self.current);
        }
        self.now = time;
        Ok(())
    }

    #[inline]
    fn change(&mut self, id: usize, value: &[u8]) -> Result<(), &'static str> {
        self.changed = true;
        self.slots[id].map_or(Ok(()), |slot| store(&mut self.current, slot, value))
    }
}

//! The value changes of a GHW file.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::Write;

use files::Result;

use super::input::{Input, damaged};
use super::types::Coding;
use crate::dump::{Changes, Time};

/// One value that the file records, such as a bit of a vector.
struct Scalar {
    coding: Coding,
    /// The bits of the present value, or `None` before the first.
    value: Option<u64>,
    /// The ids of the wanted signals that the scalar is a part of.
    wanted_by: Vec<usize>,
}

impl Scalar {
    /// Appends the present value, as [`Changes::change`] takes it.
    fn spell(&self, text: &mut Vec<u8>) -> Result<()> {
        let value = self.value.ok_or_else(damaged)?;
        match self.coding {
            Coding::Logic(levels) => text.push(levels[value as usize]),
            Coding::Enumeration(_) | Coding::Integer(_) => {
                for bit in (0..self.coding.width()).rev() {
                    text.push(b'0' + (value >> bit & 1) as u8);
                }
            }
            Coding::Real => write!(text, "{}", f64::from_bits(value))?,
        }
        Ok(())
    }
}

/// The value changes of a GHW file, which have not been read yet.
pub(in crate::dump) struct Body {
    input: Input,
    /// The scalars that some signal has, in the order of their numbers. The changes count only these.
    scalars: Vec<Scalar>,
    /// For each signal's id, the places of its scalars in `scalars`, from left to right.
    signals: Vec<Vec<usize>>,
    /// The ids of the wanted signals that have changed and have not been handed on.
    changed: BTreeSet<usize>,
    /// The present time in femtoseconds, or `None` before the first.
    now: Option<u64>,
}

impl Body {
    /// `codings` has each scalar by its number in the file, and `ids` has each signal by those numbers.
    pub(super) fn new(
        input: Input,
        codings: BTreeMap<usize, Coding>,
        ids: HashMap<Vec<usize>, usize>,
    ) -> Self {
        let numbers: Vec<usize> = codings.keys().copied().collect();
        let mut signals = vec![Vec::new(); ids.len()];
        for (mut scalars, id) in ids {
            for scalar in &mut scalars {
                *scalar = numbers.partition_point(|number| number < scalar);
            }
            signals[id] = scalars;
        }
        let scalar = |coding| Scalar {
            coding,
            value: None,
            wanted_by: Vec::new(),
        };
        Self {
            input,
            scalars: codings.into_values().map(scalar).collect(),
            signals,
            changed: BTreeSet::new(),
            now: None,
        }
    }

    pub(in crate::dump) fn stream(mut self, changes: &mut dyn Changes) -> Result<()> {
        for (id, places) in self.signals.iter().enumerate() {
            if changes.wants(id) {
                for &place in places {
                    self.scalars[place].wanted_by.push(id);
                }
            }
        }
        loop {
            match &self.input.bytes()? {
                b"SNP\0" => self.snapshot(changes)?,
                b"CYC\0" => self.cycles(changes)?,
                b"DIR\0" => self.skip_directory()?,
                b"TAI\0" => return Ok(()),
                _ => return Err(damaged()),
            }
        }
    }

    /// Reads a section that has the value of every scalar.
    fn snapshot(&mut self, changes: &mut dyn Changes) -> Result<()> {
        self.input.expect(&[0; 4])?;
        let time = u64::from_le_bytes(self.input.bytes()?);
        for place in 0..self.scalars.len() {
            self.read_value(place)?;
        }
        self.input.expect(b"ESN\0")?;
        self.hand_on(time, changes)
    }

    /// Reads a section of simulation cycles. Each lists the scalars that change, and the time to the next.
    fn cycles(&mut self, changes: &mut dyn Changes) -> Result<()> {
        let mut time = u64::from_le_bytes(self.input.bytes()?);
        loop {
            let mut passed: usize = 0;
            while let distance @ 1.. = self.input.unsigned()? {
                passed = passed.saturating_add(distance);
                self.read_value(passed - 1)?;
            }
            self.hand_on(time, changes)?;
            let Ok(delay) = u64::try_from(self.input.signed()?) else {
                return self.input.expect(b"ECY\0");
            };
            time = time.checked_add(delay).ok_or_else(damaged)?;
        }
    }

    fn skip_directory(&mut self) -> Result<()> {
        let _format = self.input.bytes::<4>()?;
        for _ in 0..self.input.count()? {
            let _name_and_offset = self.input.bytes::<8>()?;
        }
        self.input.expect(b"EOD\0")
    }

    fn read_value(&mut self, place: usize) -> Result<()> {
        let scalar = self.scalars.get_mut(place).ok_or_else(damaged)?;
        let mut one_of = |choices: usize| match self.input.byte()? {
            choice if usize::from(choice) < choices => Ok(u64::from(choice)),
            _ => Err(damaged()),
        };
        let value = match scalar.coding {
            Coding::Logic(levels) => one_of(levels.len())?,
            Coding::Enumeration(names) => one_of(names)?,
            Coding::Integer(_) => self.input.signed()?.cast_unsigned(),
            Coding::Real => u64::from_le_bytes(self.input.bytes()?),
        };
        if scalar.value.replace(value) != Some(value) {
            self.changed.extend(&scalar.wanted_by);
        }
        Ok(())
    }

    /// Hands on the signals that have changed at `time`.
    fn hand_on(&mut self, time: u64, changes: &mut dyn Changes) -> Result<()> {
        if Some(time) < self.now {
            return Err(damaged());
        }
        if self.now.replace(time) != Some(time) {
            changes.time(Time::ticks(time))?;
        }
        let mut text = Vec::new();
        while let Some(id) = self.changed.pop_first() {
            text.clear();
            for &place in &self.signals[id] {
                self.scalars[place].spell(&mut text)?;
            }
            changes.change(id, &text)?;
        }
        Ok(())
    }
}

//! Finds the clock, and samples the narrow signals that may belong to a controller.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use sim::Result;
use waveform::dump::{Changes, Dump, Kind, Signal, Time};

use super::names::{as_expression, hint, prominence};

const MAX_SIGNALS: usize = 256;
const MAX_EDGES: usize = 1 << 17;
/// A state or a stage takes no more values than this.
const MAX_VALUES: usize = 40;
const MAX_WIDTH: usize = 32;
pub(super) const UNKNOWN: u32 = u32::MAX;

/// One signal, with its value at every sampled edge.
pub(super) struct Column {
    pub(super) signal: Signal,
    /// The signal's value at each edge. Texts are numbered in the order in which they first appear.
    pub(super) values: Vec<u32>,
    /// The known values that the signal takes. The list is empty if there are many.
    pub(super) distinct: Vec<u32>,
    texts: Vec<String>,
}

impl Column {
    pub(super) fn name(&self) -> String {
        as_expression(&self.signal.name)
    }

    pub(super) fn is_flag(&self) -> bool {
        self.signal.kind == Kind::Bits && self.signal.width == 1
    }

    /// Whether the signal is a vector of bits without named values, so that it can be computed with.
    pub(super) fn is_number(&self) -> bool {
        self.signal.kind == Kind::Bits && self.signal.width > 1 && self.signal.literals.is_empty()
    }

    /// Writes one of the signal's values as a map would have it.
    pub(super) fn literal(&self, value: u32) -> String {
        let mut literals = self.signal.literals.iter();
        let literal = literals.find(|literal| number(literal.digits.as_bytes()) == value);
        let name = self
            .texts
            .get(value as usize)
            .or(literal.map(|literal| &literal.name));
        name.map_or(value.to_string(), |name| format!("{name:?}"))
    }
}

fn number(digits: &[u8]) -> u32 {
    let push = |number: u32, digit: &u8| match digit {
        b'0' | b'l' | b'L' => Some(number << 1),
        b'1' | b'h' | b'H' => Some(number << 1 | 1),
        _ => None,
    };
    digits.iter().try_fold(0, push).unwrap_or(UNKNOWN)
}

/// Counts the changes of some signals, by id.
struct Counter(Vec<Option<u64>>);

impl Changes for Counter {
    fn wants(&self, id: usize) -> bool {
        matches!(self.0.get(id), Some(Some(_)))
    }

    fn time(&mut self, _: Time) -> files::Result<()> {
        Ok(())
    }

    fn change(&mut self, id: usize, _: &[u8]) -> files::Result<()> {
        self.0[id] = self.0[id].map(|count| count + 1);
        Ok(())
    }

    fn switch(&mut self, _: bool) {}
}

/// Samples the columns at the edges of the clock, which is column 0.
struct Taker {
    columns: Vec<Column>,
    /// The index of each signal's column, by the signal's id.
    places: Vec<Option<usize>>,
    current: Vec<u32>,
    /// The values before anything changed at this time.
    settled: Vec<u32>,
}

impl Taker {
    fn end_time_step(&mut self) {
        if (self.settled[0], self.current[0]) == (0, 1) && self.columns[0].values.len() < MAX_EDGES
        {
            for (column, &value) in self.columns.iter_mut().zip(&self.settled) {
                column.values.push(value);
            }
        }
        self.settled.copy_from_slice(&self.current);
    }
}

impl Changes for Taker {
    fn wants(&self, id: usize) -> bool {
        matches!(self.places.get(id), Some(Some(_)))
    }

    fn time(&mut self, _: Time) -> files::Result<()> {
        self.end_time_step();
        Ok(())
    }

    fn change(&mut self, id: usize, value: &[u8]) -> files::Result<()> {
        let Some(place) = self.places[id] else {
            return Ok(());
        };
        let Column { signal, texts, .. } = &mut self.columns[place];
        if signal.kind == Kind::Bits {
            self.current[place] = number(value);
            return Ok(());
        }
        let text = String::from_utf8_lossy(value);
        let known = texts.iter().position(|own| *own == text);
        self.current[place] = known.unwrap_or(texts.len()) as u32;
        if known.is_none() && texts.len() <= MAX_VALUES {
            texts.push(text.into());
        }
        Ok(())
    }

    fn switch(&mut self, _: bool) {}
}

#[derive(Default)]
pub(super) struct Samples {
    pub(super) clock: Option<Signal>,
    /// The sampled signals, with the most prominent first.
    pub(super) columns: Vec<Column>,
    pub(super) edges: usize,
}

impl Samples {
    /// Whether the dump goes on after the last sample.
    pub(super) fn are_cut(&self) -> bool {
        self.edges == MAX_EDGES
    }

    pub(super) fn read(dump: &Path, signals: &[Signal]) -> Result<Self> {
        let is_narrow = |signal: &&Signal| match signal.kind {
            Kind::Bits => signal.width <= MAX_WIDTH && !signal.is_truncated,
            kind => kind == Kind::Text,
        };
        let mut narrow: Vec<&Signal> = signals.iter().filter(is_narrow).collect();
        narrow.sort_by_key(|signal| prominence(signal));
        let mut ids = BTreeSet::new();
        narrow.retain(|signal| ids.insert(signal.id));
        let id_count = ids.last().map_or(0, |id| id + 1);

        let mut counter = Counter(
            (0..id_count)
                .map(|id| ids.contains(&id).then_some(0))
                .collect(),
        );
        Dump::open(dump)?.1.stream(&mut counter)?;
        let changes = |signal: &Signal| counter.0[signal.id].unwrap_or(0);
        narrow.retain(|signal| changes(signal) > 1);

        // A clock changes the most. A name tells it from a faster one only if it is not far behind.
        let flags = || {
            narrow
                .iter()
                .filter(|signal| signal.kind == Kind::Bits && signal.width == 1)
        };
        let most = flags().map(|signal| changes(signal)).max().unwrap_or(0);
        let merit = |signal: &&&Signal| {
            (
                hint(signal, "clock").is_some() && 8 * changes(signal) > most,
                changes(signal),
            )
        };
        let Some(&clock) = flags().rev().max_by_key(merit) else {
            return Ok(Self::default());
        };
        narrow.retain(|signal| signal.id != clock.id);
        narrow.insert(0, clock);
        narrow.truncate(MAX_SIGNALS);

        let places: BTreeMap<usize, usize> = narrow
            .iter()
            .enumerate()
            .map(|(place, signal)| (signal.id, place))
            .collect();
        let column = |signal: &&Signal| Column {
            signal: (*signal).clone(),
            values: Vec::new(),
            distinct: Vec::new(),
            texts: Vec::new(),
        };
        let mut taker = Taker {
            columns: narrow.iter().map(column).collect(),
            places: (0..id_count).map(|id| places.get(&id).copied()).collect(),
            current: vec![UNKNOWN; narrow.len()],
            settled: vec![UNKNOWN; narrow.len()],
        };
        Dump::open(dump)?.1.stream(&mut taker)?;
        taker.end_time_step();

        let mut columns = taker.columns;
        let edges = columns.remove(0).values.len();
        for column in &mut columns {
            let distinct: BTreeSet<u32> = column
                .values
                .iter()
                .copied()
                .filter(|&value| value != UNKNOWN)
                .collect();
            if distinct.len() <= MAX_VALUES {
                column.distinct = distinct.into_iter().collect();
            }
        }
        Ok(Self {
            clock: Some(clock.clone()),
            columns,
            edges,
        })
    }
}

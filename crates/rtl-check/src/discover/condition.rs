//! The conditions that a field of a map may be, each with the edges at which it holds.

use std::collections::HashSet;
use std::ops::Range;

use super::names::{hint, split};
use super::samples::{Column, Samples, UNKNOWN};

/// A state has no more values than this.
const MAX_STATES: usize = 24;
const MAX_CONDITIONS: usize = 4000;

#[derive(Clone)]
pub(super) struct Condition {
    pub(super) text: String,
    /// The index of the column that the condition compares with some values, if it is such a comparison.
    pub(super) state: Option<usize>,
    /// A bit for each edge, which is 1 if the condition holds there.
    limbs: Vec<u64>,
}

impl Condition {
    pub(super) fn new(text: String, edges: usize, holds: impl Fn(usize) -> bool) -> Self {
        let mut limbs = vec![0; edges.div_ceil(64)];
        for edge in (0..edges).filter(|&edge| holds(edge)) {
            limbs[edge / 64] |= 1 << (edge % 64);
        }
        Self {
            text,
            state: None,
            limbs,
        }
    }

    pub(super) fn flag(column: &Column, level: u32) -> Self {
        let text = format!("{}{}", if level == 0 { "!" } else { "" }, column.name());
        Self::new(text, column.values.len(), |edge| {
            column.values[edge] == level
        })
    }

    /// The condition that the column at `index` has one of `values`.
    pub(super) fn states(samples: &Samples, index: usize, values: &[u32]) -> Self {
        let column = &samples.columns[index];
        let name = column.name();
        let among = |value: &&u32| (values[0]..=values[values.len() - 1]).contains(*value);
        let text = if column.is_number()
            && values.len() > 2
            && column.distinct.iter().filter(among).count() == values.len()
        {
            format!(
                "{name} >= {} && {name} <= {}",
                values[0],
                values[values.len() - 1]
            )
        } else {
            let terms: Vec<String> = values
                .iter()
                .map(|&value| format!("{name} == {}", column.literal(value)))
                .collect();
            terms.join(" || ")
        };
        Self {
            state: Some(index),
            ..Self::new(text, samples.edges, |edge| {
                values.contains(&column.values[edge])
            })
        }
    }

    #[inline]
    pub(super) fn holds(&self, edge: usize) -> bool {
        self.limbs
            .get(edge / 64)
            .is_some_and(|limb| limb >> (edge % 64) & 1 == 1)
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = usize> {
        self.limbs.iter().enumerate().flat_map(|(index, &limb)| {
            let rests = std::iter::successors(Some(limb), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }

    /// The unbroken stretches of edges in which the condition holds.
    pub(super) fn stretches(&self) -> Vec<Range<usize>> {
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for edge in self.edges() {
            match stretches.last_mut().filter(|last| last.end == edge) {
                Some(last) => last.end += 1,
                None => stretches.push(edge..edge + 1),
            }
        }
        stretches
    }

    pub(super) fn count(&self) -> usize {
        self.limbs
            .iter()
            .map(|limb| limb.count_ones() as usize)
            .sum()
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.limbs.iter().zip(&other.limbs).any(|(a, b)| a & b != 0)
    }

    pub(super) fn is_flag(&self) -> bool {
        !self.text.contains(" == ") && !self.text.contains(" != ")
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        Self {
            text: format!("{} && {}", term(&self.text), term(&other.text)),
            state: self.state,
            limbs: self
                .limbs
                .iter()
                .zip(&other.limbs)
                .map(|(a, b)| a & b)
                .collect(),
        }
    }

    fn or(&self, other: &Self) -> Self {
        Self {
            text: format!("{} || {}", self.text, other.text),
            state: self.state,
            limbs: self
                .limbs
                .iter()
                .zip(&other.limbs)
                .map(|(a, b)| a | b)
                .collect(),
        }
    }
}

/// The text of a condition, with the brackets that it needs as an operand of `&&`.
pub(super) fn term(text: &str) -> String {
    if text.contains("||") && !text.contains("&&") {
        format!("({text})")
    } else {
        text.into()
    }
}

fn without_twins(mut conditions: Vec<Condition>) -> Vec<Condition> {
    let mut seen = HashSet::new();
    conditions.retain(|condition| condition.count() > 0 && seen.insert(condition.limbs.clone()));
    conditions.truncate(MAX_CONDITIONS);
    conditions
}

fn is_state(column: &Column) -> bool {
    !column.is_flag() && (2..=MAX_STATES).contains(&column.distinct.len())
}

/// The columns that may be states, those that are named so first.
pub(super) fn states(samples: &Samples) -> Vec<usize> {
    let mut states: Vec<usize> = (0..samples.columns.len())
        .filter(|&index| is_state(&samples.columns[index]))
        .collect();
    states.sort_by_key(|&index| hint(&samples.columns[index].signal, "decoding").is_none());
    states
}

/// The simple conditions: each flag, its inverse, each value of a state, and a state having any value but its
/// lowest.
pub(super) fn simple(samples: &Samples) -> Vec<Condition> {
    let flags = samples.columns.iter().filter(|column| column.is_flag());
    let mut all: Vec<Condition> = flags
        .flat_map(|column| [1, 0].map(|level| Condition::flag(column, level)))
        .collect();
    for index in states(samples) {
        let column = &samples.columns[index];
        all.extend(
            column
                .distinct
                .iter()
                .map(|&value| Condition::states(samples, index, &[value])),
        );
        let text = format!(
            "{} != {}",
            column.name(),
            column.literal(column.distinct[0])
        );
        all.push(Condition::new(text, samples.edges, |edge| {
            ![column.distinct[0], UNKNOWN].contains(&column.values[edge])
        }));
    }
    without_twins(all)
}

/// The `simple` conditions, and these alternatives: two flags that never hold together, any two values of a
/// state, and any three values in a row.
pub(super) fn compound(samples: &Samples, simple: &[Condition]) -> Vec<Condition> {
    let mut all = Vec::new();
    let flags = samples
        .columns
        .iter()
        .filter(|column| column.is_flag() && column.distinct.len() == 2);
    let flags: Vec<(&str, Condition)> = flags
        .map(|column| (split(&column.signal).0, Condition::flag(column, 1)))
        .collect();
    for (place, (scope, first)) in flags.iter().enumerate() {
        let partners = flags[place + 1..]
            .iter()
            .filter(|(own, second)| own == scope && !first.overlaps(second));
        all.extend(partners.map(|(_, second)| first.or(second)));
    }
    all.truncate(MAX_CONDITIONS / 4);
    all.extend_from_slice(simple);
    for index in states(samples) {
        if all.len() > MAX_CONDITIONS {
            break;
        }
        let values = &samples.columns[index].distinct;
        let each: Vec<Condition> = values
            .iter()
            .map(|&value| Condition::states(samples, index, &[value]))
            .collect();
        for (place, first) in each.iter().enumerate() {
            all.extend(each[place + 1..].iter().map(|second| first.or(second)));
        }
        all.extend(
            each.windows(3)
                .map(|three| three[0].or(&three[1]).or(&three[2])),
        );
    }
    without_twins(all)
}

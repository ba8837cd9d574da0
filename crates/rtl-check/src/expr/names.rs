//! Finds signals by name, and gives each one that is used a place in a sample.

use std::collections::BTreeMap;

use super::{Expr, Term};
use crate::dump::{Kind, Signal};

/// Where a signal lies in a sample: pairs of a value word and an unknown-bits word, from `offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) offset: usize,
    pub(crate) width: usize,
    pub(crate) is_text: bool,
}

pub(crate) struct Names<'a> {
    signals: &'a [Signal],
    scope: Option<&'a str>,
    /// By id.
    pub(crate) slots: BTreeMap<usize, Slot>,
    /// The length of a sample.
    pub(crate) words: usize,
    /// How many edges any expression looks back, and ahead.
    pub(crate) reach: (i64, i64),
}

impl<'a> Names<'a> {
    pub(crate) fn new(signals: &'a [Signal], scope: Option<&'a str>) -> Self {
        Self {
            signals,
            scope,
            slots: BTreeMap::new(),
            words: 0,
            reach: (0, 0),
        }
    }

    fn scoped(&self, name: &str) -> String {
        self.scope
            .map_or(name.into(), |scope| format!("{scope}.{name}"))
    }

    /// The signal of this name in the map's scope, or else from the top. Outer scopes, such as
    /// Verilator's `TOP`, may be left out where that is not ambiguous.
    fn find(&self, name: &str) -> Result<Option<&'a Signal>, String> {
        for name in [self.scoped(name), name.into()] {
            if let Some(exact) = self.signals.iter().find(|signal| signal.name == name) {
                return Ok(Some(exact));
            }
            let suffix = format!(".{name}");
            let mut found = self
                .signals
                .iter()
                .filter(|signal| signal.name.ends_with(&suffix));
            if let Some(first) = found
                .next()
                .filter(|_| name.contains('.') || self.scope.is_none())
            {
                return match found.find(|other| other.id != first.id) {
                    Some(other) => Err(format!(
                        "`{name}` may be {} or {}; write it in full",
                        first.name, other.name
                    )),
                    None => Ok(Some(first)),
                };
            }
        }
        Ok(None)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.find(name).is_ok_and(|found| found.is_some())
    }

    fn bind(&mut self, signal: &Signal) -> Result<Expr, String> {
        if signal.kind == Kind::Real {
            return Err(format!("{} is a real; dump it as an integer", signal.name));
        }
        let is_text = signal.kind == Kind::Text;
        let slot = *self.slots.entry(signal.id).or_insert_with(|| {
            let slot = Slot {
                offset: self.words,
                width: if is_text { 64 } else { signal.width },
                is_text,
            };
            self.words += 2 * slot.width.div_ceil(64);
            slot
        });
        Ok(Expr {
            range: signal.range,
            ..Expr::new(Term::Signal(slot), slot.width)
        })
    }

    pub(super) fn resolve(&mut self, name: &str) -> Result<Expr, String> {
        if let Some(signal) = self.find(name)? {
            return self.bind(signal);
        }
        // Some simulators dump a vector a bit at a time, leftmost first.
        let index = |signal: &Signal, stem: &str| {
            signal
                .name
                .strip_prefix(stem)?
                .strip_prefix('[')?
                .strip_suffix(']')?
                .parse::<i32>()
                .ok()
        };
        if let Some(bit) = self
            .find(&format!("{name}[0]"))?
            .or(self.find(&format!("{name}[1]"))?)
            .filter(|bit| bit.width == 1)
        {
            let stem = &bit.name[..bit.name.len() - 3];
            let bits: BTreeMap<i32, &Signal> = self
                .signals
                .iter()
                .filter_map(|signal| Some((index(signal, stem)?, signal)))
                .collect();
            let (low, high) = bits.keys().fold((i64::MAX, 0), |(low, high), &i| {
                (low.min(i.into()), high.max(i.into()))
            });
            if high - low + 1 == bits.len() as i64 && bits.values().all(|bit| bit.width == 1) {
                let parts = bits
                    .values()
                    .rev()
                    .map(|bit| self.bind(bit))
                    .collect::<Result<_, _>>()?;
                return Ok(Expr {
                    range: (high, low),
                    ..Expr::new(Term::Concat(parts), bits.len())
                });
            }
        }
        let (wanted, leaf) = (self.scoped(name).to_lowercase(), |name: &str| {
            name.rsplit('.').next().unwrap_or("").to_lowercase()
        });
        let score = |signal: &Signal| {
            2.0 * strsim::jaro_winkler(&leaf(&signal.name), &leaf(&wanted))
                + strsim::normalized_levenshtein(&signal.name, &wanted)
        };
        let mut nearest: Vec<_> = self
            .signals
            .iter()
            .map(|signal| (score(signal), signal.name.as_str()))
            .collect();
        nearest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let nearest: Vec<_> = nearest.iter().take(4).map(|(_, name)| *name).collect();
        Err(format!(
            "the dump has no signal `{name}`. The nearest are: {}. `polarsim signals DUMP` lists all",
            nearest.join(", ")
        ))
    }
}

//! Finds signals by name, and gives each one that is used a place in a sample.

use std::collections::BTreeMap;

use super::join::{Part, in_order};
use super::operator::Unary;
use super::sample::Placement;
use super::tree::{Expr, Meaning, Term};
use crate::dump::{Indices, Kind, MAX_WIDTH, Signal};

/// How many edges expressions look back, and ahead.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub(crate) back: i64,
    pub(crate) ahead: i64,
}

/// Where the signals come from. That decides what a user can do about a missing one.
#[derive(Clone, Copy, Debug)]
pub enum ShownBy {
    /// A file that a simulator wrote.
    Dump,
    /// A testbench that is still running.
    Testbench,
}

impl ShownBy {
    fn lacks_signal(self, name: &str, nearest: &str) -> String {
        match self {
            Self::Dump => format!(
                "the dump has no signal `{name}`. The nearest are: {nearest}. `polarsim signals DUMP` lists all"
            ),
            Self::Testbench => format!(
                "the testbench shows no signal `{name}`; show it, or mend the map. The nearest are: {nearest}"
            ),
        }
    }
}

/// Finds the signals that expressions name, and records what a sample must hold for those expressions.
pub struct Names<'a> {
    /// Every signal under its own name. A signal such as `bus[2]` is here a second time, as a bit of `bus`.
    parts: Vec<Part<'a>>,
    /// The scope that is tried in front of each name.
    pub scope: Option<String>,
    /// What the expressions that have been parsed so far need of a sample.
    pub layout: Layout,
    /// Where the signals come from, which changes the advice in the error for a missing signal.
    pub shown_by: ShownBy,
}

/// What the samples must hold, for the expressions that have been bound.
#[derive(Default)]
pub struct Layout {
    /// Where each signal that is used lies in a sample, by the signal's id.
    pub placements: BTreeMap<usize, Placement>,
    /// The length of a sample, in limbs of 64 bits.
    pub(crate) limbs: usize,
    pub(crate) reach: Reach,
}

/// Whether `full` is `name` in some scope.
fn ends_with_name(full: &str, name: &str) -> bool {
    full.strip_suffix(name)
        .is_some_and(|scopes| scopes.ends_with('.'))
}

impl<'a> Names<'a> {
    /// Prepares to look names up among `signals`. Each name is tried in `scope` first.
    pub fn new(signals: &'a [Signal], scope: Option<&str>) -> Self {
        let parts = signals
            .iter()
            .flat_map(|signal| [Some(Part::of_whole(signal)), Part::of_bit(signal)])
            .flatten()
            .collect();
        Self {
            parts,
            scope: scope.map(String::from),
            layout: Layout::default(),
            shown_by: ShownBy::Dump,
        }
    }

    fn scoped(&self, name: &str) -> String {
        match &self.scope {
            Some(scope) => format!("{scope}.{name}"),
            None => name.into(),
        }
    }

    fn parts_of(&self, vector: &str) -> Vec<Part<'a>> {
        self.parts
            .iter()
            .copied()
            .filter(|part| part.vector == vector)
            .collect()
    }

    /// The full name of `name` in the map's scope, or else from the top. Outer scopes, such as
    /// Verilator's `TOP`, may be left out where that is not ambiguous.
    fn find(&self, name: &str) -> Result<Option<&'a str>, String> {
        for name in [self.scoped(name), name.into()] {
            if let Some(exact) = self.parts.iter().find(|part| part.vector == name) {
                return Ok(Some(exact.vector));
            }
            let may_leave_out_scopes = name.contains('.') || self.scope.is_none();
            let mut found = self
                .parts
                .iter()
                .filter(|part| may_leave_out_scopes && ends_with_name(part.vector, &name));
            let Some(first) = found.next() else { continue };
            let own = self.parts_of(first.vector);
            let is_other_signal =
                |part: &&Part| own.iter().all(|own| own.signal.id != part.signal.id);
            return match found
                .filter(|part| part.vector != first.vector)
                .find(is_other_signal)
            {
                Some(other) => Err(format!(
                    "`{name}` may be {} or {}; write it in full",
                    first.vector, other.vector
                )),
                None => Ok(Some(first.vector)),
            };
        }
        Ok(None)
    }

    /// Whether any signal answers to `name`.
    pub(super) fn has(&self, name: &str) -> bool {
        self.find(name) != Ok(None)
    }

    fn bind(&mut self, signal: &Signal) -> Expr {
        let placement = self.layout.placements.entry(signal.id).or_insert_with(|| {
            let width = if signal.kind == Kind::Bits {
                signal.width
            } else {
                64
            };
            let first_limb = self.layout.limbs;
            self.layout.limbs += width.div_ceil(64);
            Placement {
                first_limb,
                width,
                kind: signal.kind,
                is_boolean: false,
                name: signal.name.clone(),
            }
        });
        let mut expr = Expr::new(
            Term::Signal {
                first_limb: placement.first_limb,
            },
            placement.width,
        );
        if placement.width == signal.width {
            expr.indices = signal.indices;
        }
        if placement.kind == Kind::Text {
            expr.meaning = Meaning::Text(vec![signal.id]);
        } else if !signal.literals.is_empty() {
            expr.meaning = Meaning::Enumeration(signal.literals.clone());
        } else if (signal.signed && placement.width <= 64) || placement.kind == Kind::Real {
            expr.term = Term::Unary(Unary::Signed, Box::new(expr.clone()));
            expr.meaning = Meaning::Signed;
        }
        expr
    }

    /// Requires the text signals with these ids to be only `true` or `false` from now on.
    pub(super) fn use_as_booleans(&mut self, ids: &[usize]) {
        for id in ids {
            if let Some(placement) = self.layout.placements.get_mut(id) {
                placement.is_boolean = true;
            }
        }
    }

    pub(super) fn resolve(&mut self, name: &str) -> Result<Expr, String> {
        let Some(vector) = self.find(name)? else {
            return Err(self.not_found(name));
        };
        let parts = in_order(self.parts_of(vector))?;
        if parts.iter().any(|part| part.signal.is_truncated) {
            return Err(format!(
                "the dump has only the lowest bit of the integer {vector}, as GHDL 2 writes FST; \
                 dump GHW or VCD, or copy it to a vector"
            ));
        }
        if let [whole] = parts[..]
            && whole.vector == whole.signal.name
        {
            return Ok(self.bind(whole.signal));
        }
        let bound: Vec<Expr> = parts.iter().map(|part| self.bind(part.signal)).collect();
        let width = bound.iter().map(|part| part.width).sum();
        let indices = Indices {
            left: parts[0].indices.left,
            right: parts[parts.len() - 1].indices.right,
        };
        if width > MAX_WIDTH || width != indices.width() {
            return Err(format!(
                "the parts of {vector} do not make one vector; name single bits"
            ));
        }
        Ok(Expr {
            indices,
            ..Expr::new(Term::Concat(bound), width)
        })
    }

    fn not_found(&self, name: &str) -> String {
        let wanted = self.scoped(name).to_lowercase();
        let leaf = |name: &str| name.rsplit('.').next().unwrap_or("").to_lowercase();
        let likeness = |name: &str| {
            2.0 * strsim::jaro_winkler(&leaf(name), &leaf(&wanted))
                + strsim::normalized_levenshtein(name, &wanted)
        };
        let mut scored: Vec<(f64, &str)> = self
            .parts
            .iter()
            .map(|part| (likeness(part.vector), part.vector))
            .collect();
        scored.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        scored.dedup();
        let nearest: Vec<&str> = scored.into_iter().take(4).map(|(_, name)| name).collect();
        self.shown_by.lacks_signal(name, &nearest.join(", "))
    }
}

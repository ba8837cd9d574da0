//! Joins a vector that a simulator has dumped in parts, or a bit at a time.

use crate::dump::{Indices, Kind, Signal};

/// A signal of the dump, seen as the bits `indices` of the vector that is named `vector`.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) vector: &'a str,
    pub(super) indices: Indices,
    pub(super) signal: &'a Signal,
}

impl<'a> Part<'a> {
    /// Takes a signal such as `bus[2]` as a bit of `bus`. Returns `None` unless it is one bit with such a
    /// name.
    pub(super) fn of_bit(signal: &'a Signal) -> Option<Self> {
        let (vector, index) = signal
            .name
            .strip_suffix([']', ')'])?
            .rsplit_once(['[', '('])?;
        let index = index.parse::<i32>().ok()?.into();
        let is_bit = signal.width == 1 && signal.kind == Kind::Bits;
        is_bit.then_some(Self {
            vector,
            indices: Indices {
                left: index,
                right: index,
            },
            signal,
        })
    }

    pub(super) fn of_whole(signal: &'a Signal) -> Self {
        Self {
            vector: &signal.name,
            indices: signal.indices,
            signal,
        }
    }

    fn lowest(&self) -> i64 {
        self.indices.left.min(self.indices.right)
    }

    fn highest(&self) -> i64 {
        self.indices.left.max(self.indices.right)
    }

    fn covers(&self, other: &Self) -> bool {
        self.lowest() <= other.lowest() && other.highest() <= self.highest()
    }
}

/// Sorts the parts of a vector from left to right, and drops any part that another part covers. `parts` must
/// come in the order of their declarations.
pub(super) fn in_order(mut parts: Vec<Part<'_>>) -> Result<Vec<Part<'_>>, String> {
    // Tools declare the leftmost bit first, which is the only sign of the direction of single bits.
    let is_ascending = match parts.iter().find(|part| part.signal.width > 1) {
        Some(wide) => !wide.indices.is_descending(),
        None => parts.is_sorted_by_key(Part::lowest),
    };
    parts.sort_by_key(|part| (part.lowest(), -part.highest()));
    parts.dedup_by(|later, earlier| earlier.covers(later));
    for pair in parts.windows(2) {
        if pair[0].highest() + 1 != pair[1].lowest() {
            return Err(format!(
                "{} is dumped in parts, and those at bits {} and {} do not meet; dump all of it, \
                 or name single bits",
                pair[0].vector,
                pair[0].highest(),
                pair[1].lowest()
            ));
        }
    }
    if !is_ascending {
        parts.reverse();
    }
    Ok(parts)
}

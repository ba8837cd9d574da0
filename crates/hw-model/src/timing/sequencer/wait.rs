//! The way of a result from its issue to its consumer.

use crate::Stall;

/// When a result can be used, and what delays it. For each cause of [`Stall::ALL`], the entry is
/// the last cycle in which that cause holds the result back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Wait([i64; Stall::ALL.len()]);

impl Wait {
    /// A result that is complete at the end of `cycle`.
    pub(super) fn at(cycle: i64) -> Self {
        Self([cycle; Stall::ALL.len()])
    }

    /// The last cycle in which the result cannot be used.
    pub(super) fn end(&self) -> i64 {
        self.0[Stall::ALL.len() - 1]
    }

    /// The cycle in which the result's operands reach the PEs.
    pub(super) fn held_by_read(&self) -> i64 {
        self.0[Stall::ReadLatency as usize]
    }

    /// The same result, held until the end of `cycle` by `cause`.
    pub(super) fn until(mut self, cause: Stall, cycle: i64) -> Self {
        for end in &mut self.0[cause as usize..] {
            *end = cycle.max(*end);
        }
        self
    }

    /// The same result, held `cycles` longer by `cause`.
    pub(super) fn plus(self, cause: Stall, cycles: impl Into<u64>) -> Self {
        self.until(cause, self.end() + cycles.into() as i64)
    }

    /// The wait that ends once both this result and `other` can be used.
    pub(super) fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i].max(other.0[i])))
    }

    pub(super) fn causes(self) -> impl Iterator<Item = (Stall, i64)> {
        Stall::ALL.iter().copied().zip(self.0)
    }

    /// Renumbers the cycles so that `origin` becomes cycle 0, and forgets how long ago a cause ended.
    pub(crate) fn rebase(&mut self, origin: i64) {
        for end in &mut self.0 {
            *end = (*end - origin).max(-1);
        }
    }
}

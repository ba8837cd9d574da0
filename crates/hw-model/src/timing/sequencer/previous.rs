//! The operations that have come before, as far as the rules of costs look at them.

use crate::{Charged, Op};

/// The newest operations that have begun.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Previous {
    any: Option<Charged>,
    /// The newest that is neither a `store` nor a `combine`. Those two take no cycle in most decoders, and one of
    /// them comes between every decision and the next g.
    of_walk: Option<Charged>,
}

impl Previous {
    pub(super) fn note(&mut self, op: Op) {
        let Some(op) = Charged::of(op) else {
            return;
        };
        self.any = Some(op);
        if !op.makes_partial_sums() {
            self.of_walk = Some(op);
        }
    }

    /// The operation that counts as the one before `op`.
    pub(super) fn before(self, op: Op) -> Option<Charged> {
        if matches!(op, Op::Store | Op::Combine) {
            self.any
        } else {
            self.of_walk
        }
    }
}

//! How one path decodes a node that it takes whole.

/// The most information bits of a node whose every codeword is tried.
pub(crate) const MAX_SEARCHED_BITS: usize = 12;

/// A code that is decoded without trying any candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Every bit is 0.
    Zeros,
    /// Each bit is the hard decision on its own LLR.
    Signs,
    /// The bits whose positions are equal modulo this power of two have even parity.
    EvenChecks(u64),
    /// The same checks all have one parity, which may be odd.
    EqualChecks(u64),
}

/// A node as a chain of left children down its right edge, which ends in a source.
///
/// Each left child is a Rate-0 or a repetition node, so its codeword is one bit, repeated. The node's codeword is
/// thus the source's, repeated, with some of the copies inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    /// Bit s is set if the left child at stage s is a repetition node. Each value of those children's bits is
    /// a *sequence*.
    pub(crate) repetitions: u64,
    pub(crate) source_stage: u8,
    pub(crate) source: Source,
}

impl Chain {
    /// A chain whose left children are all Rate-0 nodes.
    pub(crate) const fn of_frozen(source_stage: u8, source: Source) -> Self {
        Self {
            repetitions: 0,
            source_stage,
            source,
        }
    }

    pub(crate) fn sequences(self) -> u64 {
        1 << self.repetitions.count_ones()
    }
}

/// The primitives that decode a node. Each recipe gives a maximum-likelihood codeword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recipe {
    /// The node is a source by itself.
    Source(Source),
    /// For each sequence, the LLRs are folded down to the source, and the source is decoded. The best of
    /// these candidates is kept.
    Fold(Chain),
    /// Every codeword is a candidate, and the best is kept.
    Search,
}

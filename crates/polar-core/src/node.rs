//! Places in the decoding tree.

use serde::{Deserialize, Serialize};

use crate::Invalid;

/// A block length N: a power of two from 2 to 2^40.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockLength(u8);

impl BlockLength {
    /// log2 of the largest length.
    pub const MAX_LOG2: u8 = 40;
    /// log2 of the largest length for which an array of N values is ever built.
    pub const MAX_LISTED_LOG2: u8 = 24;

    /// Checks that `length` is a power of two within range.
    pub fn new(length: u64) -> Result<Self, Invalid> {
        let message = if !(2..=1 << Self::MAX_LOG2).contains(&length) {
            format!(
                "N = {length} is out of range; use a power of two from 2 to 2^{}",
                Self::MAX_LOG2
            )
        } else if !length.is_power_of_two() {
            let above = length.next_power_of_two();
            format!(
                "N = {length} is not a power of two; use {} or {above}",
                above / 2
            )
        } else {
            return Ok(Self(length.ilog2() as u8));
        };
        Err(Invalid::new("code.length", message))
    }

    /// N, the number of bits.
    pub fn get(self) -> u64 {
        1 << self.0
    }

    /// n = log2 N, the stage of the channel LLRs.
    pub fn log2(self) -> u8 {
        self.0
    }

    /// N as an array length, if an array of that size is allowed.
    pub fn listed(self) -> Result<usize, Invalid> {
        let message = format!(
            "this needs an array of N = 2^{} values, and the limit is 2^{}; lower the length, or ask \
             only for the latency of a Threshold code or of an unpruned scheduler",
            self.0,
            Self::MAX_LISTED_LOG2
        );
        Invalid::unless(self.0 <= Self::MAX_LISTED_LOG2, "code.length", message)?;
        Ok(1 << self.0)
    }
}

/// A node of the decoding tree: the 2^`stage` bits that start at u_`offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Node {
    /// The node's height in the tree: 0 for a single bit, and n for the root.
    pub stage: u8,
    /// The index in u of the node's first bit.
    pub offset: u64,
}

impl Node {
    /// How many bits the node has, which is also its number of LLRs.
    pub fn size(self) -> u64 {
        1 << self.stage
    }

    /// Whether the node is the right child of its parent.
    pub fn is_right(self) -> bool {
        self.offset & self.size() != 0
    }

    /// The node one stage up, of which this node is a half.
    pub fn parent(self) -> Self {
        Self {
            stage: self.stage + 1,
            offset: self.offset & !self.size(),
        }
    }

    /// The other child of the node's parent.
    pub fn sibling(self) -> Self {
        Self {
            offset: self.offset ^ self.size(),
            ..self
        }
    }

    /// The left and right child of a node above stage 0.
    pub fn children(self) -> [Self; 2] {
        let left = Self {
            stage: self.stage - 1,
            ..self
        };
        [left, left.sibling()]
    }

    /// The indices in u of the node's bits.
    pub fn range(self) -> std::ops::Range<usize> {
        self.offset as usize..(self.offset + self.size()) as usize
    }
}

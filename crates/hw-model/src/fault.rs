//! What the data path refuses to do.

use polar_core::Node;

use crate::Bank;

/// Something that the modelled hardware cannot do.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The frame does not fit the channel memory.
    #[error("a frame is {0} LLRs within the range of the LLR format")]
    BadFrame(usize),
    /// LLRs were read before they were written.
    #[error("cycle {0}: the LLRs of {1:?} are read before they are written")]
    LlrsNotReady(u64, Node),
    /// Partial sums were read before they were written.
    #[error("cycle {0}: the partial sums of {1:?} are read before they are written")]
    SumsNotReady(u64, Node),
    /// A bank had too many accesses.
    #[error("cycle {0}: bank {1} has more accesses than ports")]
    PortsExceeded(u64, Bank),
}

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
    /// A chunk wanted PEs that an older frame had.
    #[error("cycle {0}: the frames in flight take more PEs than there are")]
    PesExceeded(u64),
    /// An address lies outside its memory.
    #[error("cycle {0}: bank {1} has no word {2}")]
    NoSuchWord(u64, Bank, u64),
    /// A write leaves a gap in a word, or runs past the end of the word.
    #[error("cycle {0}: the LLRs of {1:?} are written to the wrong lanes")]
    WrongLanes(u64, Node),
    /// A PE or node unit wanted LLRs that were neither read nor bypassed for it.
    #[error("cycle {0}: the LLRs of {1:?} are used without being read")]
    LlrsNotRead(u64, Node),
    /// Results were written before they left the PEs.
    #[error("cycle {0}: the LLRs of {1:?} are written before they leave the PEs")]
    ResultsNotReady(u64, Node),
}

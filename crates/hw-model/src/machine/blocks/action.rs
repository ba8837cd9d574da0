//! What the data path does, once an order has been checked and its addresses decoded.

use polar_core::NodeKind;

use super::partial_sums::SumsPlace;
use crate::Op;

/// One movement or computation of values.
///
/// A `cell` is a lane of a word in memory. A `place` is an index into the operand register, and a `result` is
/// an index into the PEs' queue of results. `first` counts the pairs, or the results, of a node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// A cycle begins.
    Cycle,
    /// LLRs move from the channel memory to the operand register.
    ReadChannel { cell: u32, place: u32, count: u32 },
    /// LLRs move from the LLR memory to the operand register.
    Read {
        stage: u8,
        cell: u32,
        place: u32,
        count: u32,
    },
    /// The first `count` pairs of the operand register become a chunk by themselves, and `rest`
    /// pairs wait behind them.
    SplitOperands { count: u32, rest: u32 },
    /// The `rest` pairs that have waited move to the start of the operand register.
    AdvanceOperands { count: u32, rest: u32 },
    /// The partial sums choose among the candidates in the operand register.
    SelectOperands { stage: u8, first: u32, count: u32 },
    /// The PEs compute a chunk from the pairs in the operand register.
    Compute {
        op: Op,
        stage: u8,
        first: u32,
        count: u32,
        result: u32,
        bypassed: bool,
    },
    /// A chunk of `g0` adds to each path's metric the cost of the left child that was skipped. The
    /// LLRs of that child are at hand, since a PE makes f beside g.
    WeighSkipped {
        stage: u8,
        count: u32,
        is_last: bool,
    },
    /// Results move from the PEs to the LLR memory.
    Write { result: u32, cell: u32, count: u32 },
    /// The results that wait move to the start of their queue.
    RewindResults { result: u32, count: u32 },
    /// Results move from the PEs to the node units.
    FeedResults { result: u32, first: u32, count: u32 },
    /// The candidates of g that the partial sums choose move from the PEs to the node units.
    FeedCandidates { stage: u8, result: u32 },
    /// LLRs move from the operand register to the node units.
    FeedOperands { stage: u8, first: u32, count: u32 },
    /// The node units take the whole frame, which reached them as it was loaded.
    FeedLoaded,
    /// A node unit decides.
    Decide {
        kind: NodeKind,
        stage: u8,
        offset: u32,
        has_llrs: bool,
        resorts: bool,
    },
    /// The node's next fork takes effect.
    Fork,
    /// The pass ends if every path has a wrong CRC bit, now that the first `decided` bits of u are known.
    Stop { decided: u32 },
    /// The paths are tried against the CRC.
    Try,
    /// The whole decoder holds still, for `cycles_each` cycles for each copy, try or restart that
    /// has just come up.
    Hold { cycles_each: u32 },
    /// A codeword moves from the node units to the partial-sum unit.
    Store(SumsPlace),
    /// The partial sums of a skipped node are set to 0.
    StoreZeros(SumsPlace),
    /// The partial sums of a split node are made from those of its children.
    Combine(SumsPlace),
}

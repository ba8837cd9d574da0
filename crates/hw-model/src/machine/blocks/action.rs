//! What the data path does, once an order has been checked and its addresses decoded.

use polar_core::NodeKind;

use super::partial_sums::SumsPlace;
use crate::Op;

/// One movement or computation of values.
///
/// A `cell` is a lane of a word, a `place` one in the operand register, and a `result` one
/// in the PEs' queue of results. `first` counts the pairs, or the results, of a node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// A cycle begins.
    Cycle,
    /// From the channel memory to the operand register.
    ReadChannel { cell: u32, place: u32, count: u32 },
    /// From the LLR memory to the operand register.
    Read {
        stage: u8,
        cell: u32,
        place: u32,
        count: u32,
    },
    /// The first `count` pairs of the operand register become a chunk by themselves, and `rest` wait behind them.
    SplitOperands { count: u32, rest: u32 },
    /// Those that have waited move up.
    AdvanceOperands { count: u32, rest: u32 },
    /// The partial sums choose among the candidates in the operand register.
    SelectOperands { stage: u8, first: u32, count: u32 },
    /// From the operand register through the PEs.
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
    /// From the PEs to the LLR memory.
    Write { result: u32, cell: u32, count: u32 },
    /// The results that wait move to the start of their queue.
    RewindResults { result: u32, count: u32 },
    /// From the PEs to the node units.
    FeedResults { result: u32, first: u32, count: u32 },
    /// From the PEs to the node units, as the partial sums choose.
    FeedCandidates { stage: u8, result: u32 },
    /// From the operand register to the node units.
    FeedOperands { stage: u8, first: u32, count: u32 },
    /// The frame reached the node units as it was loaded.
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
    /// All else holds still, for so many cycles for each copy, try or restart that has just come up.
    Hold { cycles_each: u32 },
    /// From the node units to the partial-sum unit.
    Store(SumsPlace),
    /// The partial sums of a skipped node.
    StoreZeros(SumsPlace),
    /// The partial sums of a split node.
    Combine(SumsPlace),
}

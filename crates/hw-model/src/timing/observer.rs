//! Who hears what the sequencer decides.

use std::ops::{Range, RangeInclusive};

use polar_core::Node;

use super::layout::Piece;
use super::rules::Plan;
use crate::{Access, Activity, Instruction};

/// When an instruction that makes no LLRs takes effect.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Effect {
    /// The instruction takes effect at the end of this cycle.
    In(i64),
    /// The instruction takes effect at the start of the next cycle of work.
    WithNextWork,
}

/// Takes the sequencer's decisions. Cycles may arrive out of order, but never before `now` − 1.
pub(crate) trait Observer {
    /// `activity` owns `cycles` cycles from `first`.
    fn own(&mut self, _first: i64, _cycles: u64, _activity: Activity) {}

    /// LLRs of `node` are fetched. `access` is `None` if that takes no port: they are in a register,
    /// or in the word that was just read.
    fn read(&mut self, _cycle: i64, _node: Node, _piece: Piece, _access: Option<Access>) {}

    /// LLRs of `node` are stored. `access` is `None` if they stay in a register.
    fn write(&mut self, _cycle: i64, _node: Node, _piece: Piece, _access: Option<Access>) {}

    /// A frame takes `pes` PEs in `cycle`. This is called only where frames are interleaved.
    fn use_pes(&mut self, _cycle: i64, _pes: u64) {}

    /// An instruction begins, or begins again.
    fn count(&mut self, _instruction: Instruction, _plan: &Plan) {}

    /// The PEs or a node unit take these pairs of LLRs.
    fn take(&mut self, _cycle: i64, _instruction: Instruction, _pairs: Range<u64>) {}

    /// The first `bits` partial sums of a node are written by the end of `cycle`. This is not
    /// called if the partial-sum unit has every default, and so keeps its bits in registers.
    fn write_sums(&mut self, _cycle: i64, _node: Node, _bits: u64) {}

    /// An overlapped partial-sum unit works on a chunk in these cycles.
    fn work_beside(&mut self, _cycles: RangeInclusive<i64>) {}

    /// An instruction that makes no LLRs takes effect.
    fn complete(&mut self, _effect: Effect, _instruction: Instruction) {}
}

//! Who hears what the sequencer decides.

use std::ops::Range;

use crate::{Access, Activity, Instruction};

/// Takes the sequencer's decisions. Cycles may arrive out of order, but never before `now` − 1.
pub(super) trait Observer {
    /// `activity` owns `cycles` cycles from `first`.
    fn own(&mut self, first: i64, cycles: u64, activity: Activity);
    fn access(&mut self, cycle: i64, access: Access);
    /// The PEs or a node unit take these pairs of LLRs.
    fn take(&mut self, _cycle: i64, _instruction: Instruction, _pairs: Range<u64>) {}
    /// The last word of a chunk of results is written.
    fn written(&mut self, _cycle: i64, _stage: u8, _chunk: u64) {}
    /// An instruction that yields no LLRs by the PEs takes effect.
    fn complete(&mut self, _cycle: i64, _instruction: Instruction, _deferred: bool) {}
}

//! What a path takes with it when it moves to another slot: its pointers and its check register.
//!
//! A slot writes only its own banks and partial sums, and all slots write a stage at the same time.
//! So a copied path needs only to know which slot's banks it reads. A physical copy gives the same
//! values, and differs only in its cycles.

use polar_core::BlockLength;

const STAGES: usize = BlockLength::MAX_LISTED_LOG2 as usize + 1;

/// The pointers and the check register of one path.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PathState {
    /// For each stage, the slot whose banks hold the path's LLRs.
    pub(crate) llrs: [u8; STAGES],
    /// For each stage, the slot that holds the partial sums of the path's newest left node.
    pub(crate) sums: [u8; STAGES],
    /// The register of the CRC and the parity checks.
    pub(crate) checks: u64,
}

/// The state of the path in each slot.
#[derive(Clone, Debug)]
pub(crate) struct PathStates {
    pub(crate) slots: Vec<PathState>,
    before: Vec<PathState>,
}

impl PathStates {
    pub(crate) fn new(paths: usize) -> Self {
        Self {
            slots: vec![PathState::default(); paths],
            before: vec![PathState::default(); paths],
        }
    }

    /// Gives each slot the state of its survivor's parent.
    pub(crate) fn follow(&mut self, survivors: &[u8]) {
        std::mem::swap(&mut self.slots, &mut self.before);
        for (state, survivor) in self.slots.iter_mut().zip(survivors) {
            *state = self.before[usize::from(survivor / 2)];
        }
    }
}

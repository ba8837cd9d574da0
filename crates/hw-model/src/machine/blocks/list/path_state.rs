//! What a path takes with it when it moves to another slot: its pointers and its check register.
//!
//! A slot writes only its own banks and partial sums, and all slots write a stage at the same time.
//! So a copy needs only to know whose it reads. A physical copy gives the same values, and differs
//! from this only in its cycles.

use polar_core::BlockLength;

const STAGES: usize = BlockLength::MAX_LISTED_LOG2 as usize + 1;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PathState {
    /// By stage: the slot whose banks hold the path's LLRs.
    pub(crate) llrs: [u8; STAGES],
    /// By stage: the slot that holds the partial sums of its newest left node.
    pub(crate) sums: [u8; STAGES],
    /// The register of the CRC and the parity checks.
    pub(crate) checks: u64,
}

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

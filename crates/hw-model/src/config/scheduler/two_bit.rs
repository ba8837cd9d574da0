//! SC that decides both bits of a pair in one cycle, as the chip of Mishra et al. does.

use super::Policy;

pub(super) fn policy() -> Policy {
    let mut policy = Policy::default();
    policy.pruning.leaf_stage = 1;
    policy
}

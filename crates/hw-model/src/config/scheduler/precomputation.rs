//! SC whose PEs compute f and both candidates of g in one scan. The partial sums later choose a
//! candidate, which takes no cycle.

use super::Policy;

pub(super) fn policy() -> Policy {
    let mut policy = Policy::default();
    policy.precompute = true;
    policy
}

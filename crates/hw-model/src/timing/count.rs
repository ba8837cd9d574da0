//! Latency without data and without unrolling the schedule.

use polar_core::{Code, Invalid};

use super::walk::Walk;
use super::{Census, Rules, Tally};
use crate::Architecture;

/// Counts one frame's decode. The time that this takes grows with the pruned tree, not with N or
/// with the cycles.
pub fn latency(code: &Code, architecture: &Architecture) -> Result<Tally, Invalid> {
    let rules = Rules::new(architecture, code.length())?;
    let policy = architecture.policy(code.length())?;
    Ok(if rules.is_additive() {
        Census::new(code, &policy).sum(&rules)
    } else {
        Walk::run(code, &policy, &rules)
    })
}

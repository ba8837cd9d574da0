//! The ranges of values, and the errors for those outside them.

use std::ops::RangeInclusive;

use polar_core::{BlockLength, Invalid};

use crate::ByStage;

/// The most cycles that a config may give as one cost. With this limit and those below, no count of
/// cycles or bits exceeds 2^64, even at N = 2^40.
pub(super) const MAX_CYCLES: u64 = 10_000;
pub(super) const MAX_LATENCY: u64 = 256;
pub(crate) const MAX_BANKS: u64 = 1024;
/// The most words that one chunk may read.
pub(super) const MAX_WORDS: u64 = 1024;
pub(super) const MAX_WIDTH: u64 = 1 << BlockLength::MAX_LOG2;

pub(super) fn within(
    field: &str,
    value: impl Into<Option<u64>>,
    range: RangeInclusive<u64>,
) -> Result<(), Invalid> {
    match value.into() {
        Some(value) if !range.contains(&value) => {
            let (low, high) = range.into_inner();
            Err(Invalid::new(
                field,
                format!("{value} is out of range; use {low} to {high}"),
            ))
        }
        _ => Ok(()),
    }
}

pub(super) fn latency(field: &str, cycles: u32) -> Result<(), Invalid> {
    within(field, u64::from(cycles), 0..=MAX_LATENCY)
}

pub(super) fn table(field: &str, table: &ByStage, least: u64) -> Result<(), Invalid> {
    within(field, table.at(0), least..=MAX_CYCLES)?;
    for &cycles in table.entries() {
        within(field, u64::from(cycles), least..=MAX_CYCLES)?;
    }
    Ok(())
}

/// The error for a field that does nothing without what it `needs`.
pub(super) fn idle(field: &str, needs: &str) -> Result<(), Invalid> {
    Err(Invalid::new(
        field,
        format!("this has no effect without {needs}; add that, or remove this"),
    ))
}

//! Lists and ranges of values.

use crate::{Error, Result};
use files::ron::syntax::split_list;
use files::{bail, quoted};

/// The most points in a sweep, and so the most values in a list.
pub(super) const MAX_POINTS: usize = 100_000;

fn number(text: &str) -> Option<f64> {
    let value = match text.trim().strip_prefix("2^") {
        Some(exponent) => 2f64.powi(exponent.parse().ok()?),
        None => text.trim().parse().ok()?,
    };
    (value.abs() <= 1e15).then_some(value)
}

/// Expands a list such as `1,2,8:4:20,32:*2:256,2^10:2^14`. Ranges include both ends; whatever is not a
/// range is kept as it is written.
pub fn values(list: &str) -> Result<Vec<String>> {
    let mut values = Vec::new();
    for item in split_list(list) {
        let range = item.replace("..=", ":").replace("..", ":");
        let parts: Vec<&str> = range.split(':').map(str::trim).collect();
        if parts.len() == 1 || item.contains(['(', '[', '"']) {
            values.push(item.to_string());
            continue;
        }
        let invalid = || {
            Error::new(format!(
                "{} is not a rising range; write FIRST:LAST, FIRST:STEP:LAST or FIRST:*FACTOR:LAST",
                quoted(item)
            ))
        };
        let (first, step, last) = match parts[..] {
            [first, last] if first.starts_with("2^") && last.starts_with("2^") => {
                (first, "*2", last)
            }
            [first, last] => (first, "1", last),
            [first, step, last] => (first, step, last),
            _ => return Err(invalid()),
        };
        let (factor, step) = (step.starts_with('*'), step.trim_start_matches('*'));
        let ((first, step), last) = number(first)
            .zip(number(step))
            .zip(number(last))
            .ok_or_else(invalid)?;
        if first > last
            || if factor {
                step <= 1.0 || first <= 0.0
            } else {
                step <= 0.0
            }
        {
            return Err(invalid());
        }
        let terms = (0..).map(|i| {
            if factor {
                first * libm::pow(step, i.into())
            } else {
                first + step * f64::from(i)
            }
        });
        // Sums of decimal steps are rounded back to the decimals that were meant.
        let tidy = |term: f64| match term {
            _ if term.fract() == 0.0 => term,
            _ if !factor && term.abs() < step * 1e-9 => 0.0,
            _ => format!("{term:.11e}").parse().unwrap_or(term),
        };
        values.extend(
            terms
                .map(tidy)
                .take_while(|&term| term <= last)
                .take(MAX_POINTS + 1)
                .map(|term| term.to_string()),
        );
        if values.len() > MAX_POINTS {
            bail!(
                "{} has over {MAX_POINTS} values; use a larger step",
                quoted(item)
            );
        }
    }
    if values.is_empty() {
        bail!("the list has no values; write them as 1,2,4 or 1:8");
    }
    Ok(values)
}

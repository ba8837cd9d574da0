//! Lists and ranges of values.

use files::ron::syntax::split_list;
use files::{bail, quoted};

use crate::Result;

/// The most points in a sweep, and so the most values in a list.
pub(crate) const MAX_POINTS: usize = 100_000;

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
        let text = item.replace("..=", ":").replace("..", ":");
        if !text.contains(':') || item.contains(['(', '[', '"']) {
            values.push(item.to_string());
            continue;
        }
        let Some(range) = Range::parse(&text) else {
            bail!(
                "{} is not a rising range; write FIRST:LAST, FIRST:STEP:LAST or FIRST:*FACTOR:LAST",
                quoted(item)
            );
        };
        values.extend(
            range
                .terms()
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

/// How a range gets from one term to the next.
#[derive(Clone, Copy)]
enum Stride {
    Add(f64),
    Multiply(f64),
}

struct Range {
    first: f64,
    stride: Stride,
    last: f64,
}

impl Range {
    fn parse(text: &str) -> Option<Self> {
        let parts: Vec<&str> = text.split(':').map(str::trim).collect();
        let (first, stride, last) = match parts[..] {
            [first, last] if first.starts_with("2^") && last.starts_with("2^") => {
                (first, "*2", last)
            }
            [first, last] => (first, "1", last),
            [first, stride, last] => (first, stride, last),
            _ => return None,
        };
        let stride = match stride.strip_prefix('*') {
            Some(factor) => Stride::Multiply(number(factor.trim_start_matches('*'))?),
            None => Stride::Add(number(stride)?),
        };
        let first = number(first)?;
        let last = number(last)?;
        let rises = match stride {
            Stride::Add(stride) => stride > 0.0,
            Stride::Multiply(factor) => factor > 1.0 && first > 0.0,
        };
        (rises && first <= last).then_some(Self {
            first,
            stride,
            last,
        })
    }

    /// Term number `index` of the range, counted from 0. The term is rounded back to the decimals that were
    /// meant, so that 0.1 + 0.2 gives 0.3.
    fn term(&self, index: u32) -> f64 {
        let term = match self.stride {
            Stride::Add(stride) => self.first + stride * f64::from(index),
            Stride::Multiply(factor) => self.first * libm::pow(factor, index.into()),
        };
        match self.stride {
            _ if term.fract() == 0.0 => term,
            Stride::Add(stride) if term.abs() < stride * 1e-9 => 0.0,
            _ => format!("{term:.11e}").parse().unwrap_or(term),
        }
    }

    fn terms(&self) -> impl Iterator<Item = f64> {
        (0..)
            .map(|index| self.term(index))
            .take_while(|&term| term <= self.last)
    }
}

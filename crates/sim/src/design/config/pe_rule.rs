//! Rules that give the number of PEs, P, from the code's length, N.

use polar_core::BlockLength;

use crate::{Error, Result};

/// The rule P = N^`exponent` / `divisor`.
#[derive(Clone, Copy, Debug)]
pub(super) struct PeRule {
    exponent: f64,
    divisor: f64,
}

fn positive(text: &str) -> Option<f64> {
    let number: f64 = text.trim().parse().ok()?;
    (number.is_finite() && number > 0.0).then_some(number)
}

/// Reads an exponent that is written as `0.5`, `(0.5)` or `(1/3.63)`.
fn exponent(text: &str) -> Option<f64> {
    let Some(bracketed) = text.strip_prefix('(') else {
        return positive(text);
    };
    let inner = bracketed.strip_suffix(')')?;
    match inner.split_once('/') {
        Some((above, below)) => Some(positive(above)? / positive(below)?),
        None => positive(inner),
    }
}

impl PeRule {
    /// Reads `N`, `N/4`, `N^0.5` or `N^(1/3.63)`.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let all = Self {
            exponent: 1.0,
            divisor: 1.0,
        };
        let rule = match text
            .strip_prefix('N')
            .unwrap_or(text)
            .trim()
            .split_at_checked(1)
        {
            None if text == "N" => Some(all),
            Some(("/", rest)) => positive(rest).map(|divisor| Self { divisor, ..all }),
            Some(("^", rest)) => exponent(rest).map(|exponent| Self { exponent, ..all }),
            _ => None,
        };
        rule.ok_or_else(|| Error::new("this is not a rule for P; write N/2, N^0.5 or N^(1/3.63)"))
    }

    pub(super) fn pes(self, length: BlockLength) -> u64 {
        // The nudge keeps an exact power, such as 64^(1/3), from rounding down.
        const NUDGE: f64 = 1.0 + 1e-14;
        let count = libm::exp2(f64::from(length.log2()) * self.exponent) / self.divisor * NUDGE;
        (count as u64).max(1)
    }
}

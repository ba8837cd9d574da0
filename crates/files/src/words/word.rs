//! One word of an image, as it is written.

use super::layout::MAX_WORD_BITS;
use crate::{Error, Result, quoted};

pub(super) fn radix_named(name: &str) -> Option<u32> {
    match name.to_lowercase().as_str() {
        "2" | "b" | "bin" => Some(2),
        "8" | "o" | "oct" => Some(8),
        "10" | "d" | "dec" | "uns" => Some(10),
        "16" | "h" | "hex" => Some(16),
        _ => None,
    }
}

/// One word as the file writes it, with the line on which it stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub(super) line: u32,
    pub(super) radix: u32,
    /// The digits, without any prefix such as `0x` or `6'h`.
    pub(super) digits: &'a str,
    /// The width in bits that the word itself states, such as the 6 of `6'h1f`.
    pub(super) size: Option<u32>,
}

impl<'a> Word<'a> {
    /// Reads a word that states its radix, as `0x1f` and `6'h1f` do. Returns `None` for any other word.
    pub(super) fn prefixed(text: &'a str, line: u32) -> Option<Self> {
        if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            return Some(Self {
                line,
                radix: 16,
                digits,
                size: None,
            });
        }
        let (size, based) = text.split_once('\'')?;
        let (base, digits) = based.trim_start_matches(['s', 'S']).split_at_checked(1)?;
        Some(Self {
            line,
            radix: radix_named(base)?,
            digits,
            size: Some(size.parse().ok()?),
        })
    }

    pub(super) fn new(text: &'a str, radix: u32, line: u32) -> Self {
        Self::prefixed(text, line).unwrap_or(Self {
            line,
            radix,
            digits: text,
            size: None,
        })
    }

    fn invalid(&self) -> Error {
        Error::new(format!(
            "{} is not a word in radix {}; mend it, or give the right radix",
            quoted(self.digits),
            self.radix
        ))
    }

    /// The word's value, if the word is written in decimal.
    pub(super) fn decimal(&self) -> Result<Option<i128>> {
        if self.radix != 10 {
            return Ok(None);
        }
        self.digits.parse().map(Some).map_err(|_| self.invalid())
    }

    /// The bits that the word's digits stand for, the lowest first. A decimal word gives the bits of its
    /// magnitude.
    pub(super) fn bits(&self) -> Result<Vec<bool>> {
        if let Some(number) = self.decimal()? {
            let magnitude = number.unsigned_abs();
            return Ok((0..128 - magnitude.leading_zeros())
                .map(|bit| magnitude >> bit & 1 == 1)
                .collect());
        }
        let mut bits = Vec::new();
        for c in self
            .digits
            .chars()
            .rev()
            .filter(|&c| c != '_')
            .take(MAX_WORD_BITS + 1)
        {
            let digit = c.to_digit(self.radix).ok_or_else(|| self.invalid())?;
            bits.extend((0..self.radix.ilog2()).map(|bit| digit >> bit & 1 == 1));
        }
        if bits.is_empty() {
            Err(self.invalid())
        } else {
            Ok(bits)
        }
    }
}

/// The number of bits up to and including the highest 1.
pub(super) fn used_bits(bits: &[bool]) -> usize {
    bits.iter()
        .rposition(|&bit| bit)
        .map_or(0, |highest| highest + 1)
}

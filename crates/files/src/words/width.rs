//! Works out how wide the signed items of an image are. The width decides which bit is the sign, so it is
//! taken from the file wherever the file shows it.

use std::path::Path;

use super::layout::Layout;
use super::memory::Image;
use super::word::{Word, used_bits};
use crate::{Error, Result, quoted};

/// How far the width of a layout is to be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// The user has stated the width, or polarsim has stated it in a comment of the file.
    Known,
    /// The width is only what the caller expects, and the file may show another.
    Expected,
}

/// How the words are to be read.
pub(super) struct Reading {
    pub(super) layout: Layout,
    /// Whether a decimal word is the item itself, and not a pattern of bits.
    pub(super) decimals_are_items: bool,
    /// What the user should know about how the words are read.
    pub(super) note: Option<String>,
}

/// What the words show of their width.
#[derive(Default)]
struct Evidence<'a> {
    /// The number of bits up to the highest 1 of any word.
    used_bits: usize,
    /// The first word that uses all of `used_bits`.
    widest: Option<Word<'a>>,
    /// How many bits the digits of a word stand for, if that is the same for all words and none is decimal.
    spelled_bits: Option<usize>,
    has_leading_zero: bool,
    has_minus_sign: bool,
}

impl<'a> Evidence<'a> {
    /// Gathers the evidence. A word that states its own size, such as `6'h1f`, says nothing of the others and
    /// is left out.
    fn of(path: &Path, words: &[Word<'a>]) -> Result<Self> {
        let mut evidence = Self::default();
        let mut is_regular = true;
        for word in words.iter().filter(|word| word.size.is_none()) {
            let bits = word
                .bits()
                .map_err(|error| Error::at_line(path, word.line, error))?;
            if used_bits(&bits) > evidence.used_bits {
                evidence.used_bits = used_bits(&bits);
                evidence.widest = Some(*word);
            }
            is_regular &=
                word.radix != 10 && *evidence.spelled_bits.get_or_insert(bits.len()) == bits.len();
            evidence.has_leading_zero |= word.digits.len() > 1 && word.digits.starts_with('0');
            evidence.has_minus_sign |= word.digits.starts_with('-');
        }
        evidence.spelled_bits = evidence.spelled_bits.filter(|_| is_regular);
        Ok(evidence)
    }
}

const SAY_WIDTH: &str =
    "say how many bits an item has (--llr-bits), or how many items a word holds";

pub(super) fn reading(path: &Path, image: &Image, layout: Layout, width: Width) -> Result<Reading> {
    let mut reading = Reading {
        layout,
        decimals_are_items: false,
        note: None,
    };
    if width == Width::Known || !layout.signed {
        return Ok(reading);
    }
    let evidence = Evidence::of(path, &image.words)?;
    let Some(widest) = evidence.widest else {
        return Ok(reading);
    };
    let is_signed = image.is_signed_decimal || evidence.has_minus_sign;
    reading.decimals_are_items = is_signed && layout.per_word() == 1 && image.stated_bits.is_none();
    if reading.decimals_are_items {
        return Ok(reading);
    }

    let expected = layout.word_bits();
    let item_bits = layout.item_bits;
    let refuse = |found: usize| {
        let message = format!(
            "{} looks like a word of {found} bits, but {} item(s) of {item_bits} bits take \
             {expected}; {SAY_WIDTH}",
            quoted(widest.digits),
            layout.per_word()
        );
        Err(Error::at_line(path, widest.line, message))
    };
    // Each binary digit is a bit, so binary words of one length state their width too.
    let binary_bits = evidence
        .spelled_bits
        .filter(|&bits| widest.radix == 2 && bits > 1);
    let is_wider = evidence.used_bits > expected;
    let word_bits = match image.stated_bits.or(binary_bits) {
        Some(stated) if stated <= expected || is_wider || is_signed => stated,
        Some(stated) => {
            if evidence.used_bits == expected || layout.per_word() > 1 {
                reading.note = Some(format!(
                    "the words have {stated} bits, but use only {expected}, so their items are read as \
                     {item_bits} bits wide; pass --llr-bits if they are wider"
                ));
            }
            return Ok(reading);
        }
        // A negative word shows its width by filling its highest digit.
        None if is_wider => match widest.bits()?.len() {
            spelled if widest.radix != 10 && spelled == evidence.used_bits => spelled,
            _ => return refuse(evidence.used_bits),
        },
        None => match evidence.spelled_bits {
            Some(spelled) if spelled < expected && evidence.has_leading_zero => {
                return refuse(spelled);
            }
            _ => {
                reading.note = doubt(&evidence, widest, layout);
                return Ok(reading);
            }
        },
    };
    if word_bits == expected {
        return Ok(reading);
    }
    if !word_bits.is_multiple_of(layout.per_word()) {
        return refuse(word_bits);
    }
    let found = u32::try_from(word_bits / layout.per_word()).unwrap_or(u32::MAX);
    reading.layout.item_bits = found;
    if reading.layout.checked().is_err() {
        return refuse(word_bits);
    }
    reading.note = Some(format!(
        "its items are read as {found} bits wide, as the file shows, and not as {item_bits}"
    ));
    Ok(reading)
}

/// A note for the user, if the words fit the expected width but may well have been written with another.
fn doubt(evidence: &Evidence, widest: Word, layout: Layout) -> Option<String> {
    let bits = layout.item_bits;
    let has_negative_item = evidence.used_bits == layout.word_bits();
    if layout.per_word() > 1 {
        let has_narrower_items = evidence.used_bits + layout.per_word() <= layout.word_bits();
        has_narrower_items.then(|| format!("the highest bits of the words are never used; pass --llr-bits if an item has fewer than {bits}"))
    } else if widest.radix == 10 {
        has_negative_item.then(|| {
            format!(
                "no word has a minus sign, so those from {} on, such as {}, are read as negative \
                 items of {bits} bits; pass --llr-bits if they are wider",
                1u64 << (bits - 1),
                quoted(widest.digits)
            )
        })
    } else {
        (!has_negative_item).then(|| {
            format!(
                "no item is negative when read as {bits} bits; pass --llr-bits if they are narrower"
            )
        })
    }
}

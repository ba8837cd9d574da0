//! The values of the signals that a map uses, at one time.

use files::Result;
use files::{bail, quoted};

use super::value::Value;
use crate::dump::Kind;

/// 64 bits of a signal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Word {
    ones: u64,
    unknown: u64,
}

const UNKNOWN: Word = Word {
    ones: 0,
    unknown: u64::MAX,
};

/// Where a signal lies in a sample. Text and reals take one word.
#[derive(Clone, Debug)]
pub struct Slot {
    pub(super) first_word: usize,
    pub(super) width: usize,
    pub(super) kind: Kind,
    /// Whether it is text that the map uses as a condition or a number.
    pub(super) is_boolean: bool,
    pub(crate) name: String,
}

/// Text as a number that can be compared. VHDL names have no case.
pub(super) fn text_number(text: &[u8]) -> u64 {
    let mix = |hash: u64, byte: &u8| {
        (hash ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(0x100_0000_01b3)
    };
    text.iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// The values that the signals in use have at one time. A [`Layout`](super::Layout) says where each signal
/// lies.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample(Vec<Word>);

impl Sample {
    /// A sample of `words` words, in which nothing is known yet.
    pub(crate) fn new(words: usize) -> Self {
        Self(vec![UNKNOWN; words])
    }

    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.0.copy_from_slice(&other.0);
    }

    /// Whether a signal has another value in `other`.
    pub(crate) fn differs(&self, other: &Self, slot: &Slot) -> bool {
        let words = slot.first_word..slot.first_word + slot.width.div_ceil(64);
        self.0[words.clone()] != other.0[words]
    }

    /// The first 64 bits of a signal.
    #[inline]
    pub(super) fn word(&self, first_word: usize, width: usize) -> Value {
        let word = self.0[first_word];
        let in_width = u64::MAX >> (64 - width);
        Value {
            ones: word.ones.into(),
            unknown: (word.unknown & in_width).into(),
        }
    }

    /// `count` bits of a signal, from bit `low`.
    pub(super) fn bits(&self, first_word: usize, low: usize, count: usize) -> Value {
        let mut value = Value::known(0);
        for bit in (low..low + count).rev() {
            let word = self.0[first_word + bit / 64];
            value.ones = value.ones << 1 | i128::from(word.ones >> (bit % 64) & 1);
            value.unknown = value.unknown << 1 | i128::from(word.unknown >> (bit % 64) & 1);
        }
        value
    }

    #[inline]
    pub(crate) fn store(&mut self, slot: &Slot, value: &[u8]) -> Result<()> {
        let words = &mut self.0[slot.first_word..][..slot.width.div_ceil(64)];
        match slot.kind {
            Kind::Bits => store_bits(words, slot, value),
            Kind::Text => text_word(slot, value).map(|word| words[0] = word),
            Kind::Real => real_word(slot, value).map(|word| words[0] = word),
        }
    }
}

/// A short value is extended to the left, as VCD prescribes.
#[inline]
fn store_bits(words: &mut [Word], slot: &Slot, digits: &[u8]) -> Result<()> {
    if digits.len() > slot.width || digits.is_empty() {
        bail!(
            "the value does not have the width of {}; the dump is damaged, so simulate again",
            slot.name
        );
    }
    words.fill(Word::default());
    let mut leftmost_is_unknown = false;
    for (bit, digit) in digits.iter().rev().enumerate() {
        let word = &mut words[bit / 64];
        leftmost_is_unknown = false;
        match digit {
            b'0' | b'l' | b'L' => {}
            b'1' | b'h' | b'H' => word.ones |= 1 << (bit % 64),
            b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => {
                word.unknown |= 1 << (bit % 64);
                leftmost_is_unknown = true;
            }
            _ => bail!(
                "the value of {} has a digit that is no logic level; the dump is damaged, so \
                 simulate again",
                slot.name
            ),
        }
    }
    if leftmost_is_unknown {
        for bit in digits.len()..slot.width {
            words[bit / 64].unknown |= 1 << (bit % 64);
        }
    }
    Ok(())
}

fn text_word(slot: &Slot, text: &[u8]) -> Result<Word> {
    // `$dumpoff` writes this for every kind of signal.
    let is_unknown = text.is_empty() || text == b"x";
    if slot.is_boolean && is_unknown {
        return Ok(UNKNOWN);
    }
    if slot.is_boolean
        && !text.eq_ignore_ascii_case(b"true")
        && !text.eq_ignore_ascii_case(b"false")
    {
        let text = quoted(&String::from_utf8_lossy(text));
        bail!(
            "{} is text, such as {text}, but the map uses it as a condition or a number; compare \
             it with a name in quotes",
            slot.name
        );
    }
    Ok(Word {
        ones: text_number(text),
        unknown: 0,
    })
}

fn real_word(slot: &Slot, text: &[u8]) -> Result<Word> {
    let text = String::from_utf8_lossy(text);
    match text.parse::<f64>() {
        Ok(number) if number as i64 as f64 == number => Ok(Word {
            ones: number as i64 as u64,
            unknown: 0,
        }),
        Ok(number) if !number.is_nan() => bail!(
            "{} is {text}, and a map works on whole numbers; dump it as an integer",
            slot.name
        ),
        _ => Ok(UNKNOWN),
    }
}

//! How items lie in the words of an image.

use serde::{Deserialize, Serialize};

use crate::{Result, bail};

/// The start of the comment in which an image that polarsim writes states its layout.
pub(super) const STAMP: &str = "polarsim words ";
const VERSION: u32 = 1;
/// The widest item. Items are read into floats, and must stay exact.
const MAX_ITEM_BITS: u32 = 52;
pub(super) const MAX_WORD_BITS: usize = 1 << 20;

/// How items are packed into words. Each frame starts a new word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Packing {
    /// How many items a word holds. The default is one.
    pub per_word: Option<u32>,
    /// Whether the first item is in the high bits.
    pub msb_first: bool,
    /// Whether a signed item is sign and magnitude, instead of two's complement.
    pub sign_magnitude: bool,
    /// Whether a frame is in bit-reversed order.
    pub bit_reversed: bool,
}

/// The width, the sign and the packing of an image's items, which is all that it takes to read the image
/// back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    version: u32,
    /// The width of an item, in bits.
    pub item_bits: u32,
    pub(super) signed: bool,
    /// How the items are packed into words.
    pub packing: Packing,
}

impl Layout {
    /// The layout of items that are never negative.
    pub fn unsigned(item_bits: u32, packing: Packing) -> Result<Self> {
        Self {
            version: VERSION,
            item_bits,
            signed: false,
            packing,
        }
        .checked()
    }

    /// The layout of items that may be negative.
    pub fn signed(item_bits: u32, packing: Packing) -> Result<Self> {
        Ok(Self {
            signed: true,
            ..Self::unsigned(item_bits, packing)?
        })
    }

    pub(super) fn checked(self) -> Result<Self> {
        if !(1..=MAX_ITEM_BITS).contains(&self.item_bits)
            || !(1..=MAX_WORD_BITS).contains(&self.word_bits())
        {
            bail!("a word holds at least one item of 1 to 52 bits, and has at most 2^20 bits");
        }
        Ok(self)
    }

    /// The layout that a file written by polarsim states.
    pub fn stamped(text: &str) -> Result<Option<Self>> {
        let Some((_, stamp)) = text.lines().take(8).find_map(|line| line.split_once(STAMP)) else {
            return Ok(None);
        };
        match serde_json::from_str::<Self>(stamp) {
            Ok(layout) if layout.version == VERSION => layout.checked().map(Some),
            _ => bail!(
                "its `polarsim words` comment is damaged or from a newer polarsim; upgrade, or remove it"
            ),
        }
    }

    /// How many items a word holds.
    pub fn per_word(self) -> usize {
        self.packing.per_word.unwrap_or(1) as usize
    }

    /// The width of a word, in bits.
    pub fn word_bits(self) -> usize {
        self.per_word() * self.item_bits as usize
    }

    /// The bits of a word that hold the item in `lane`. The word's first item is in lane 0.
    pub(super) fn bits_of(self, lane: usize) -> std::ops::Range<usize> {
        let from_low_end = if self.packing.msb_first {
            self.per_word() - 1 - lane
        } else {
            lane
        };
        let width = self.item_bits as usize;
        from_low_end * width..(from_low_end + 1) * width
    }

    /// The bits of an item, in the low bits of the result.
    pub(super) fn encode(self, item: i64) -> i64 {
        if item < 0 && self.packing.sign_magnitude {
            let sign_bit = 1 << (self.item_bits - 1);
            let magnitude = -item;
            sign_bit | magnitude
        } else {
            item
        }
    }

    /// The item that has these bits. The result is a float so that it can be −0.
    pub(super) fn decode(self, bits: i64) -> f64 {
        let sign = 1 << (self.item_bits - 1);
        if !self.signed || bits < sign {
            bits as f64
        } else if self.packing.sign_magnitude {
            -((bits - sign) as f64)
        } else {
            (bits - 2 * sign) as f64
        }
    }
}

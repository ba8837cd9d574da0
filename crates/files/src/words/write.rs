//! Writes an image.

use std::fmt::Write;

use super::layout::{Layout, STAMP};
use crate::Result;

/// The file format of a memory image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    /// Hex words for `$readmemh`, in a `.hex` file.
    Hex,
    /// Binary words for `$readmemb`, in a `.bin` file.
    Bin,
    /// Xilinx `.coe`.
    Coe,
    /// Intel `.mif`.
    Mif,
    /// Decimal numbers with one frame on each line, in a `.txt` file.
    Text,
}

impl ImageFormat {
    fn comment_mark(self) -> &'static str {
        match self {
            Self::Hex | Self::Bin => "//",
            Self::Coe => ";",
            Self::Mif => "--",
            Self::Text => "#",
        }
    }
}

impl Layout {
    /// Packs `items` into one word, and writes the word in digits of `digit_bits` bits each.
    fn word(self, items: &[i64], digit_bits: usize) -> String {
        let mut bits = vec![0; self.word_bits()];
        for (lane, &item) in items.iter().enumerate() {
            for (place, bit) in bits[self.bits_of(lane)].iter_mut().enumerate() {
                *bit = (self.encode(item) >> place & 1) as usize;
            }
        }
        let mut word = String::new();
        for bits in bits.chunks(digit_bits).rev() {
            let digit = bits.iter().rfold(0, |digit, bit| 2 * digit + bit);
            word.push(b"0123456789abcdef"[digit].into());
        }
        word
    }

    /// Returns the text of an image of `frames`. If the packing is bit-reversed, the caller must have
    /// reversed them.
    pub fn write(self, format: ImageFormat, frames: &[Vec<i64>]) -> Result<String> {
        let mut text = format!(
            "{} {STAMP}{}\n",
            format.comment_mark(),
            serde_json::to_string(&self)?
        );
        let words = |digit_bits| -> Vec<String> {
            let items = frames
                .iter()
                .flat_map(|frame| frame.chunks(self.per_word()));
            items.map(|items| self.word(items, digit_bits)).collect()
        };
        match format {
            ImageFormat::Text => {
                for frame in frames {
                    let numbers: Vec<String> = frame.iter().map(i64::to_string).collect();
                    _ = writeln!(text, "{}", numbers.join(" "));
                }
            }
            ImageFormat::Hex => text.extend(words(4).into_iter().map(|word| word + "\n")),
            ImageFormat::Bin => text.extend(words(1).into_iter().map(|word| word + "\n")),
            ImageFormat::Coe => {
                text += "memory_initialization_radix=16;\nmemory_initialization_vector=\n";
                _ = writeln!(text, "{};", words(4).join(",\n"));
            }
            ImageFormat::Mif => {
                let words = words(4);
                _ = writeln!(text, "WIDTH={};\nDEPTH={};", self.word_bits(), words.len());
                text += "ADDRESS_RADIX=UNS;\nDATA_RADIX=HEX;\nCONTENT BEGIN\n";
                for (address, word) in words.iter().enumerate() {
                    _ = writeln!(text, "{address} : {word};");
                }
                text += "END;\n";
            }
        }
        Ok(text)
    }
}

//! Memory images: `$readmemh`, `$readmemb`, Xilinx `.coe` and Intel `.mif`.

use std::fmt::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::rows::{MAX_VALUES, Row, Rows, TOO_MANY};
use crate::{Error, Result};
use crate::{bail, quoted};

/// Opens the comment in which a file that polarsim writes describes itself.
const STAMP: &str = "polarsim words ";
const VERSION: u32 = 1;
const MAX_WORD_BITS: usize = 1 << 20;

/// The file format of a memory image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    /// For `$readmemh`: `.hex`.
    Hex,
    /// For `$readmemb`: `.bin`.
    Bin,
    /// Xilinx `.coe`.
    Coe,
    /// Intel `.mif`.
    Mif,
    /// Decimal numbers, a frame a line: `.txt`.
    Text,
}

/// How items are packed into words. Each frame starts a new word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Packing {
    /// Items in a word; by default one.
    pub per_word: Option<u32>,
    /// Whether the first item is in the high bits.
    pub msb_first: bool,
    /// Whether a signed item is sign and magnitude, instead of two's complement.
    pub sign_magnitude: bool,
    /// Whether a frame is in bit-reversed order.
    pub bit_reversed: bool,
}

/// All that it takes to read an image back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    version: u32,
    pub item_bits: u32,
    signed: bool,
    pub packing: Packing,
}

impl Layout {
    /// Items that may be negative.
    pub fn signed(item_bits: u32, packing: Packing) -> Result<Self> {
        Self::new(item_bits, true, packing)
    }

    /// Items from 0 up.
    pub fn unsigned(item_bits: u32, packing: Packing) -> Result<Self> {
        Self::new(item_bits, false, packing)
    }

    pub fn new(item_bits: u32, signed: bool, packing: Packing) -> Result<Self> {
        let layout = Self {
            version: VERSION,
            item_bits,
            signed,
            packing,
        };
        if !(1..=52).contains(&item_bits) || !(1..=MAX_WORD_BITS).contains(&layout.word_bits()) {
            bail!("a word holds at least one item of 1 to 52 bits, and has at most 2^20 bits");
        }
        Ok(layout)
    }

    /// The layout that a file written by polarsim states.
    pub fn stamped(text: &str) -> Result<Option<Self>> {
        let Some((_, stamp)) = text.lines().take(8).find_map(|line| line.split_once(STAMP)) else {
            return Ok(None);
        };
        match serde_json::from_str::<Self>(stamp) {
            Ok(layout) if layout.version == VERSION => {
                Self::new(layout.item_bits, layout.signed, layout.packing).map(Some)
            }
            _ => bail!(
                "its `polarsim words` comment is damaged or from a newer polarsim; upgrade, or remove it"
            ),
        }
    }

    pub fn per_word(self) -> usize {
        self.packing.per_word.unwrap_or(1) as usize
    }

    pub fn word_bits(self) -> usize {
        self.per_word() * self.item_bits as usize
    }

    fn position(self, slot: usize) -> usize {
        self.item_bits as usize
            * if self.packing.msb_first {
                self.per_word() - 1 - slot
            } else {
                slot
            }
    }

    /// The image of `frames`. Bit reversal is the caller's.
    pub fn write(self, format: ImageFormat, frames: &[Vec<i64>]) -> Result<String> {
        let (comment, digit_bits) =
            [("//", 4), ("//", 1), (";", 4), ("--", 4), ("#", 0)][format as usize];
        let mut text = format!("{comment} {STAMP}{}\n", serde_json::to_string(&self)?);
        if format == ImageFormat::Text {
            frames.iter().for_each(|frame| {
                text += &(frame
                    .iter()
                    .map(i64::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
                    + "\n")
            });
            return Ok(text);
        }
        let depth: usize = frames
            .iter()
            .map(|frame| frame.len().div_ceil(self.per_word()))
            .sum();
        match format {
            ImageFormat::Coe => {
                text += "memory_initialization_radix=16;\nmemory_initialization_vector=\n"
            }
            ImageFormat::Mif => {
                let width = self.word_bits();
                text += &format!(
                    "WIDTH={width};\nDEPTH={depth};\nADDRESS_RADIX=UNS;\nDATA_RADIX=HEX;\nCONTENT BEGIN\n"
                );
            }
            _ => {}
        }
        for (address, items) in frames
            .iter()
            .flat_map(|frame| frame.chunks(self.per_word()))
            .enumerate()
        {
            let mut bits = vec![0; self.word_bits()];
            for (slot, &item) in items.iter().enumerate() {
                let raw = if item < 0 && self.packing.sign_magnitude {
                    1 << (self.item_bits - 1) | -item
                } else {
                    item
                };
                (0..self.item_bits as usize)
                    .for_each(|bit| bits[self.position(slot) + bit] = (raw >> bit & 1) as usize);
            }
            let digit = |bits: &[usize]| {
                char::from(b"0123456789abcdef"[bits.iter().rfold(0, |digit, bit| digit * 2 + bit)])
            };
            let word: String = bits.chunks(digit_bits).rev().map(digit).collect();
            _ = match format {
                ImageFormat::Coe => writeln!(
                    text,
                    "{word}{}",
                    if address + 1 == depth { ';' } else { ',' }
                ),
                ImageFormat::Mif => writeln!(text, "{address} : {word};"),
                _ => writeln!(text, "{word}"),
            };
        }
        Ok(text
            + if format == ImageFormat::Mif {
                "END;\n"
            } else if format == ImageFormat::Coe && depth == 0 {
                ";\n"
            } else {
                ""
            })
    }

    /// Appends the items of one word.
    fn unpack(self, word: &str, radix: u32, values: &mut Vec<f64>) -> Result<()> {
        let (radix, digits) = prefixed(word).unwrap_or((radix, word));
        let invalid = || {
            Error::new(format!(
                "{} is not a word in radix {radix}; mend it, or give the right radix",
                quoted(word)
            ))
        };
        let mut bits = Vec::new();
        if radix == 10 {
            let value: i128 = digits.parse().map_err(|_| invalid())?;
            bits.extend((0..128).map(|bit| value >> bit & 1 == 1));
        } else {
            for c in digits
                .chars()
                .rev()
                .filter(|&c| c != '_')
                .take(MAX_WORD_BITS + 1)
            {
                let digit = c.to_digit(radix).ok_or_else(invalid)?;
                bits.extend((0..radix.ilog2()).map(|bit| digit >> bit & 1 == 1));
            }
        }
        let spare = bits.get(self.word_bits() - 1..).unwrap_or_default();
        let extends_sign = self.signed
            && self.per_word() == 1
            && !self.packing.sign_magnitude
            && !spare.contains(&false);
        if bits.is_empty() || spare.iter().skip(1).any(|&bit| bit) && !extends_sign {
            bail!(
                "{} does not fit {} item(s) of {} bit(s); say how many items a word holds",
                quoted(word),
                self.per_word(),
                self.item_bits
            );
        }
        // Leading zeros may hide the other items of a packed word.
        if self.packing.per_word.is_none()
            && radix != 10
            && bits.len() >= (2 * self.word_bits()).max(if radix == 2 { 2 } else { 9 })
        {
            bail!(
                "{} has room for several items of {} bit(s); say how many items a word holds",
                quoted(word),
                self.item_bits
            );
        }
        for slot in 0..self.per_word() {
            let bit = |bit: usize| i64::from(bits.get(self.position(slot) + bit) == Some(&true));
            let raw = (0..self.item_bits as usize).rfold(0, |raw, i| raw * 2 + bit(i));
            let sign = 1 << (self.item_bits - 1);
            values.push(
                match (self.signed && raw >= sign, self.packing.sign_magnitude) {
                    (false, _) => raw,
                    (true, false) => raw - 2 * sign,
                    (true, true) => sign - raw,
                } as f64,
            );
        }
        if values.len() > MAX_VALUES {
            Err(Error::new(TOO_MANY))
        } else {
            Ok(())
        }
    }
}

/// The radix and digits of `0x1f` or `6'h1f`.
fn prefixed(word: &str) -> Option<(u32, &str)> {
    let (base, digits) = match word.split_once('\'') {
        Some((size, rest)) if size.parse::<u32>().is_ok() => rest.split_at_checked(1)?,
        _ => ("h", word.strip_prefix("0x").or(word.strip_prefix("0X"))?),
    };
    Some((radix_named(base)?, digits))
}

fn radix_named(name: &str) -> Option<u32> {
    match name.to_lowercase().as_str() {
        "2" | "b" | "bin" => Some(2),
        "8" | "o" | "oct" => Some(8),
        "10" | "d" | "dec" | "uns" => Some(10),
        "16" | "h" | "hex" => Some(16),
        _ => None,
    }
}

/// The radix, if the file is a memory image by the user's word, its name or its first token. A header
/// in the file may still change it.
pub fn radix_of(path: &Path, text: &str, given: Option<u32>) -> Result<Option<u32>> {
    let first = text
        .lines()
        .map(super::rows::content)
        .find_map(|line| line.split([' ', '\t', ',']).find(|word| !word.is_empty()));
    Ok(match (given, super::extension(path).as_str()) {
        (Some(2 | 8 | 10 | 16), _) => given,
        (Some(other), _) => bail!("the radix is {other}; use 2, 8, 10 or 16"),
        (_, "hex" | "memh") => Some(16),
        // Intel's .mif has a header and is hex by default; Xilinx's has none and is binary.
        (_, "mif") if text.to_lowercase().contains("content") => Some(16),
        (_, "bin" | "memb" | "mif") => Some(2),
        (_, "coe") => Some(10),
        (_, "mem") => bail!("a .mem file may be hex or binary; give its radix"),
        _ => first.and_then(prefixed).map(|(radix, _)| radix),
    })
}

/// The text without `/* */` comments, or the `% %` ones of a `.mif`, and with the same lines.
fn without_blocks(text: &str, open: &str, close: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once(open)
        && let Some((comment, after)) = after.split_once(close)
    {
        kept.extend([before, " "].into_iter().chain(comment.matches('\n')));
        rest = after;
    }
    kept + rest
}

/// Reads an image. A row is a word.
pub fn parse(path: &Path, text: &str, mut radix: u32, layout: Layout) -> Result<Rows> {
    let extension = super::extension(path);
    let text = if extension == "mif" {
        without_blocks(text, "%", "%")
    } else {
        without_blocks(text, "/*", "*/")
    };
    let (mut rows, mut address_radix, mut depth, mut unterminated) =
        (Rows::default(), 16, None, false);
    for (line, text) in (1..).zip(text.lines()) {
        let text = ["--", "//", "#"]
            .iter()
            .fold(text, |text, mark| text.split(mark).next().unwrap_or(""))
            .trim()
            .to_lowercase();
        // In a .coe, the first semicolon of a line also starts a comment.
        let statements =
            text.split_inclusive(';')
                .take(if extension == "coe" { 1 } else { usize::MAX });
        let mut read = |statement: &str| -> Result<()> {
            unterminated &= !statement.ends_with(';') || extension != "coe";
            let mut data = statement
                .trim_end_matches(';')
                .trim()
                .trim_start_matches("content")
                .trim_start()
                .trim_start_matches("begin");
            let (mut copies, next) = (1, rows.rows.len());
            if let Some((key, value)) = data.split_once('=') {
                let named = || {
                    radix_named(value.trim())
                        .ok_or_else(|| Error::new(format!("{} is not a radix", quoted(value))))
                };
                data = "";
                match key.trim() {
                    "memory_initialization_radix" | "data_radix" => radix = named()?,
                    "memory_initialization_vector" => {
                        (data, unterminated) = (value, !statement.ends_with(';'))
                    }
                    "address_radix" => address_radix = named()?,
                    "depth" => (depth, unterminated) = (value.trim().parse().ok(), true),
                    "width" => {}
                    other => bail!(
                        "{} is not a key of a .coe or .mif file; remove it",
                        quoted(other)
                    ),
                }
            } else if data == "end" {
                (data, unterminated) = ("", false);
            } else if let Some((addresses, words)) = data.split_once(':') {
                let addresses = addresses.trim().trim_matches(['[', ']']);
                let (first, last) = addresses.split_once("..").unwrap_or((addresses, addresses));
                let [first, last] = [first, last]
                    .map(|address| usize::from_str_radix(address.trim(), address_radix).ok());
                (copies, data) = (
                    last.filter(|&last| first == Some(next) && (next..MAX_VALUES).contains(&last))
                        .ok_or_else(|| out_of_order(next))?
                        + 1
                        - next,
                    words,
                );
            }
            let words = || {
                data.split(|c: char| c.is_whitespace() || c == ',')
                    .filter(|word| !word.is_empty())
            };
            for word in words()
                .cycle()
                .take(if copies > 1 { copies } else { words().count() })
            {
                match word.strip_prefix('@') {
                    Some(address) if usize::from_str_radix(address, 16) == Ok(rows.rows.len()) => {}
                    Some(_) => return Err(out_of_order(rows.rows.len())),
                    None => {
                        layout.unpack(word, radix, &mut rows.values)?;
                        rows.rows.push(Row {
                            line,
                            length: layout.per_word() as u32,
                            bracket: 0,
                        });
                    }
                }
            }
            Ok(())
        };
        statements
            .into_iter()
            .try_for_each(&mut read)
            .map_err(|error| Error::at_line(path, line, error))?;
    }
    if unterminated || depth.is_some_and(|depth: usize| depth != rows.rows.len()) {
        return Err(Error::at_line(
            path,
            text.lines().count(),
            "the image ends before its last word or its closing `;`; the file may be cut off",
        ));
    }
    Ok(rows)
}

fn out_of_order(next: usize) -> Error {
    Error::new(format!(
        "the next address should be {next} (decimal); list the words in order, without gaps"
    ))
}

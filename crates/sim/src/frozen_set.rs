//! Frozen sets in files.

use std::path::Path;

use polar_core::{BlockLength, bit_reverse};
use serde::{Deserialize, Serialize};

use crate::word_format::WordFormat;
use crate::{Error, Result};
use files::bail;
use files::rows::{self, Expect, Rows};
use files::words::Packing;
use files::words::{self, Layout, Width};
use files::{npy, text};

/// What the numbers in a frozen-set file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SetContent {
    /// N bits, 1 = frozen.
    FrozenMask,
    /// N bits, 1 = information.
    InformationMask,
    /// The indices of the frozen bits.
    FrozenIndices,
    /// The indices of the information bits.
    InformationIndices,
    /// All indices, the most reliable first.
    MostReliableFirst,
    /// All indices, the least reliable first.
    LeastReliableFirst,
    /// AFF3CT's `.pc`: N, a channel, a noise value, and then the most reliable first.
    Aff3ct,
}

impl SetContent {
    fn is_mask(self) -> bool {
        matches!(self, Self::FrozenMask | Self::InformationMask)
    }

    fn is_list(self) -> bool {
        matches!(self, Self::FrozenIndices | Self::InformationIndices)
    }
}

/// A file, and what the config says about it.
pub(crate) struct SetFile<'a> {
    pub(crate) path: &'a Path,
    pub(crate) content: SetContent,
    pub(crate) length: Option<BlockLength>,
    pub(crate) k: Option<u64>,
    pub(crate) first_index: Option<u8>,
    pub(crate) radix: Option<u32>,
    pub(crate) packing: Packing,
}

impl SetFile<'_> {
    /// What the config leaves unsaid, or says in vain.
    pub(crate) fn contradiction(&self) -> Option<&'static str> {
        let mask = self.content.is_mask();
        let list = self.content.is_list();
        [
            (
                list && self.first_index.is_none(),
                "say whether the indices count from 0 or 1: add `first_index: 0`",
            ),
            (
                list && self.length.is_none(),
                "a list of indices does not give N; add code.length",
            ),
            (self.first_index > Some(1), "first_index is 0 or 1"),
            (
                mask && self.first_index.is_some(),
                "first_index has no effect on a mask; remove it",
            ),
            (
                !mask && !list && self.k.is_none(),
                "a reliability order does not give K; add `k`",
            ),
        ]
        .into_iter()
        .find_map(|(holds, message)| holds.then_some(message))
    }

    /// The set, and notes on how it was read.
    pub(crate) fn read(mut self) -> Result<(Vec<bool>, Vec<String>)> {
        let path = self.path;
        let mut read = || {
            let (rows, padding) = self.rows(&text::read_bytes(path)?)?;
            let mut frozen = if self.content.is_mask() {
                self.mask(&rows, padding)?
            } else {
                self.indices(&rows)?
            };
            if self.packing.bit_reversed {
                bit_reverse(&mut frozen);
            }
            let found = frozen.iter().filter(|frozen| !**frozen).count() as u64;
            if let Some(k) = self.k.filter(|&k| k != found) {
                bail!(
                    "the set has {found} information bits, and k is {k}; mend k, or check `content`"
                );
            }
            Ok((frozen, rows.notes))
        };
        read().map_err(|error: Error| error.within(path.display()))
    }

    /// The numbers, and how many at the end may be padding.
    fn rows(&mut self, bytes: &[u8]) -> Result<(Rows, usize)> {
        if bytes.starts_with(npy::MAGIC) {
            return Ok((npy::parse(bytes)?, 0));
        }
        let mut text = text::decode(self.path, bytes)?;
        let stamped = Layout::stamped(&text)?;
        if let Some(stamped) = stamped {
            self.packing.bit_reversed |= stamped.packing.bit_reversed;
        }
        if let Some(radix) = words::radix_of(self.path, &text, self.radix)? {
            let item_bits = if self.content.is_mask() { 1 } else { 32 };
            let layout = stamped.map_or_else(|| Layout::unsigned(item_bits, self.packing), Ok)?;
            return Ok((
                words::parse(self.path, &text, radix, layout, Width::Expected)?,
                layout.per_word() - 1,
            ));
        }
        if self.packing.per_word.is_some() || self.packing.msb_first {
            bail!(
                "per_word and msb_first apply to hex and binary words; add `radix`, or remove them"
            );
        }
        if self.content == SetContent::Aff3ct {
            let mut header = text
                .lines()
                .map(rows::content)
                .flat_map(str::split_whitespace);
            let stated = header.next().and_then(|n| n.parse().ok());
            let last = header.nth(1);
            let (Some(stated), Some(last)) = (stated, last) else {
                bail!("a .pc file starts with N, a channel and a noise value")
            };
            let stated = BlockLength::new(stated)?;
            if self
                .length
                .replace(stated)
                .is_some_and(|length| length != stated)
            {
                bail!(
                    "the file is for N = {}; set code.length to that",
                    stated.get()
                );
            }
            let end = last.as_ptr().addr() - text.as_ptr().addr() + last.len();
            text.replace_range(..end, &"\n".repeat(text[..end].matches('\n').count()));
        }
        let rows = rows::parse(
            self.path,
            &text,
            if self.content.is_mask() {
                Expect::Bits
            } else {
                Expect::Indices
            },
        )?;
        if rows.values.is_empty() && !text.contains('[') {
            bail!("the file has no numbers; export it again, or write [] for an empty list");
        }
        Ok((rows, 0))
    }

    fn mask(&self, rows: &Rows, padding: usize) -> Result<Vec<bool>> {
        if let Some((line, value)) = rows.each().find(|(_, value)| ![0.0, 1.0].contains(value)) {
            return Err(Error::at_line(
                self.path,
                line,
                format!("a mask holds 0 and 1, not {value}; check `content`"),
            ));
        }
        let found = rows.values.len();
        let length = self
            .length
            .map_or_else(|| BlockLength::new(found as u64), Ok);
        let length = length
            .map_err(|invalid| Error::new(format!("the mask's length: {}", invalid.message)))?
            .listed()?;
        if !(length..=length + padding).contains(&found) || rows.values[length..].contains(&1.0) {
            bail!("the mask has {found} bits, and code.length is {length}; mend one of them");
        }
        Ok(rows.values[..length]
            .iter()
            .map(|&bit| (bit == 1.0) == (self.content == SetContent::FrozenMask))
            .collect())
    }

    fn indices(&self, rows: &Rows) -> Result<Vec<bool>> {
        let count = rows.values.len();
        let length = self
            .length
            .map_or_else(|| BlockLength::new(count as u64), Ok)?
            .listed()?;
        // An order names every index, so its least one shows where it counts from.
        let first = self
            .first_index
            .map_or(usize::from(!rows.values.contains(&0.0)), usize::from);
        let range = if self.content.is_list() {
            length
        } else {
            count
        };
        if range < length
            || range > length && (self.packing.bit_reversed || self.content == SetContent::Aff3ct)
        {
            bail!("the order has {count} indices, and N is {length}; mend one of them");
        }
        let mut lines = vec![0; range];
        for (line, value) in rows.each() {
            let fail = |message: String| Err(Error::at_line(self.path, line, message));
            let index = value - first as f64;
            if index.fract() != 0.0 || !(0.0..range as f64).contains(&index) {
                return fail(format!(
                    "{value} is not an index from {first} to {}; check first_index and code.length",
                    range - 1 + first
                ));
            }
            match std::mem::replace(&mut lines[index as usize], line) {
                0 => {}
                earlier => {
                    return fail(format!(
                        "index {value} is repeated from line {earlier}; remove one"
                    ));
                }
            }
        }
        if self.content.is_list() {
            return Ok(lines
                .iter()
                .map(|&line| (line != 0) == (self.content == SetContent::FrozenIndices))
                .collect());
        }
        // A longer order is nested, as the 5G sequence is.
        let mut order: Vec<usize> = rows
            .values
            .iter()
            .map(|&value| value as usize - first)
            .filter(|&i| i < length)
            .collect();
        if self.content == SetContent::LeastReliableFirst {
            order.reverse();
        }
        let k = self.k.unwrap_or(0) as usize;
        let Some(best) = order.get(..k) else {
            bail!("K = {k} is more than N = {length}; lower k")
        };
        let mut frozen = vec![true; length];
        best.iter().for_each(|&i| frozen[i] = false);
        Ok(frozen)
    }
}

/// The text of a file that holds `frozen`. In a reliability order the information bits and the frozen
/// ones each stand by index, so it gives this set for this K only.
pub fn export_set(
    frozen: &[bool],
    content: SetContent,
    first_index: u8,
    format: WordFormat,
    packing: Packing,
) -> Result<String> {
    let mut frozen = frozen.to_vec();
    if packing.bit_reversed {
        bit_reverse(&mut frozen);
    }
    let frozen = &frozen;
    let indices = |wanted| {
        (0..frozen.len())
            .filter(move |&i| frozen[i] == wanted)
            .map(|i| i as i64 + i64::from(first_index))
    };
    let items: Vec<i64> = match content {
        SetContent::FrozenMask | SetContent::InformationMask => frozen
            .iter()
            .map(|&frozen| i64::from(frozen == (content == SetContent::FrozenMask)))
            .collect(),
        SetContent::FrozenIndices => indices(true).collect(),
        SetContent::InformationIndices => indices(false).collect(),
        SetContent::LeastReliableFirst => indices(true).chain(indices(false)).collect(),
        SetContent::MostReliableFirst | SetContent::Aff3ct => {
            indices(true).chain(indices(false)).rev().collect()
        }
    };
    if first_index > u8::from(!content.is_mask() && content != SetContent::Aff3ct) {
        bail!("indices count from 0 or 1, those of a .pc file from 0, and a mask has none");
    }
    if packing.per_word.is_some() && (!content.is_mask() || format == WordFormat::Text) {
        bail!("only a mask in a memory image is packed into words");
    }
    if format == WordFormat::Text {
        let items: Vec<String> = items.iter().map(i64::to_string).collect();
        let header = if content == SetContent::Aff3ct {
            format!("{}\nawgn\n*\n", frozen.len())
        } else {
            String::new()
        };
        let body = if items.is_empty() {
            "[]".into()
        } else {
            items.join(if content.is_mask() { "" } else { " " })
        };
        return Ok(header + &body + "\n");
    }
    if content == SetContent::Aff3ct {
        bail!("AFF3CT's format is text; name the file .pc");
    }
    let item_bits = if content.is_mask() {
        1
    } else {
        frozen.len().max(1).ilog2() + 1
    };
    let layout = Layout::unsigned(item_bits, packing)?;
    Ok(layout.write(format.image(), &[items])?)
}

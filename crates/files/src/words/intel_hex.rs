//! Intel HEX. Quartus counts its addresses in words, and other tools in bytes.

use std::path::Path;

use super::memory::{Image, Memory, cut_off};
use super::word::Word;
use crate::{Error, Result};

const DATA: u8 = 0;
const END: u8 = 1;
const SEGMENT: u8 = 2;
const UPPER_ADDRESS: u8 = 4;

/// One line of an Intel HEX file. `digits` is its data.
struct Record<'a> {
    line: u32,
    kind: u8,
    address: usize,
    digits: &'a str,
}

/// Reads a record, which is `:`, a count, an address, a kind, the data and a checksum. Returns `None` if it
/// is damaged.
fn record(text: &str, line: u32) -> Option<Record<'_>> {
    let digits = text.strip_prefix(':')?;
    let mut bytes = Vec::new();
    for at in (0..digits.len()).step_by(2) {
        bytes.push(u8::from_str_radix(digits.get(at..at + 2)?, 16).ok()?);
    }
    let [count, high, low, kind, ref data @ .., _] = bytes[..] else {
        return None;
    };
    let sum = bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
    (sum == 0 && data.len() == usize::from(count)).then(|| Record {
        line,
        kind,
        address: u16::from_be_bytes([high, low]).into(),
        digits: &digits[8..digits.len() - 2],
    })
}

/// Reads the data records, and adds to each address the base that earlier records have set.
fn data_records<'a>(path: &Path, text: &'a str) -> Result<Vec<Record<'a>>> {
    let mut records = Vec::new();
    let mut base = 0;
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        if content.is_empty() {
            continue;
        }
        let Some(mut record) = record(content, line) else {
            return Err(Error::at_line(
                path,
                line,
                "this Intel HEX record has a wrong length or checksum; write the file again",
            ));
        };
        let number = usize::from(u16::from_str_radix(record.digits, 16).unwrap_or(0));
        match record.kind {
            DATA => {
                record.address += base;
                records.push(record);
            }
            END => return Ok(records),
            SEGMENT => base = number << 4,
            UPPER_ADDRESS => base = number << 16,
            _ => {}
        }
    }
    Err(cut_off(path, text, "its end record"))
}

pub(super) fn parse<'a>(path: &Path, text: &'a str) -> Result<Image<'a>> {
    let records = data_records(path, text)?;
    // The distance from one address to the next says how many words a record holds.
    let mut word_bytes = 1;
    if let [first, second, ..] = &records[..] {
        let bytes = first.digits.len() / 2;
        let words = second.address.abs_diff(first.address);
        if bytes > 0 && bytes.is_multiple_of(words) {
            word_bytes = bytes / words;
        }
    }
    let mut memory = Memory::default();
    for Record {
        line,
        address,
        digits,
        ..
    } in records
    {
        memory.jump(address, line);
        for at in (0..digits.len()).step_by(2 * word_bytes) {
            let Some(word) = digits.get(at..at + 2 * word_bytes) else {
                return Err(Error::at_line(
                    path,
                    line,
                    "this Intel HEX record ends within a word; write the file again",
                ));
            };
            memory
                .push(Word::new(word, 16, line))
                .map_err(|error| Error::at_line(path, line, error))?;
        }
    }
    Ok(Image {
        words: memory.finish(path)?,
        ..Image::default()
    })
}

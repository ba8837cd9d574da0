//! Finds the words of an image: a plain list, or the statements of a `.coe` or `.mif`.

use std::path::Path;

use super::comments::without_comments;
use super::intel_hex;
use super::memory::{Image, Memory, cut_off};
use super::word::{Word, radix_named};
use crate::rows::{MAX_VALUES, content};
use crate::{Error, Result, bail, quoted};

/// The radix of a memory image, or `None` if the file is not an image. The radix is `given`, or else follows
/// from the file's extension or its first token. A header in the file may still change the radix.
pub fn radix_of(path: &Path, text: &str, given: Option<u32>) -> Result<Option<u32>> {
    match given {
        Some(2 | 8 | 10 | 16) => return Ok(given),
        Some(other) => bail!("the radix is {other}; use 2, 8, 10 or 16"),
        None => {}
    }
    Ok(match crate::extension(path).as_str() {
        "hex" | "memh" | "ihex" => Some(16),
        // Intel's .mif has a header and is hex by default; Xilinx's has none and is binary.
        "mif" if without_comments(path, text)?.contains("content") => Some(16),
        "bin" | "memb" | "mif" => Some(2),
        "coe" => Some(10),
        "mem" => bail!("a .mem file may be hex or binary; give its radix"),
        _ => {
            let first = text.lines().map(content).flat_map(tokens).next();
            first
                .and_then(|token| Word::prefixed(token, 0))
                .map(|word| word.radix)
        }
    })
}

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',')
        .filter(|token| !token.is_empty())
}

/// The mark that must still come to close the image, once its header has promised such a mark.
#[derive(Clone, Copy, PartialEq)]
enum Awaited {
    Nothing,
    Semicolon,
    End,
}

struct Parser<'a> {
    radix: u32,
    address_radix: u32,
    depth: Option<usize>,
    awaited: Awaited,
    memory: Memory<'a>,
    image: Image<'a>,
}

impl<'a> Parser<'a> {
    /// Reads one statement, which is a line, or a part of a line up to and including a semicolon.
    fn statement(&mut self, statement: &'a str, line: u32) -> Result<()> {
        let mut text = statement.trim_end_matches(';').trim();
        for keyword in ["content", "begin"] {
            text = text.trim_start_matches(keyword).trim_start();
        }
        if let Some((key, value)) = text.split_once('=') {
            self.setting(key.trim(), value.trim(), line)?;
        } else if text == "end" {
            self.awaited = Awaited::Nothing;
        } else if let Some((addresses, data)) = text.split_once(':') {
            self.addressed(addresses, data, line)?;
        } else {
            self.list(text, line)?;
        }
        if statement.ends_with(';') && self.awaited == Awaited::Semicolon {
            self.awaited = Awaited::Nothing;
        }
        Ok(())
    }

    fn setting(&mut self, key: &str, value: &'a str, line: u32) -> Result<()> {
        let radix = || {
            radix_named(value).ok_or_else(|| {
                Error::new(format!(
                    "{} is not a radix; use 2, 8, 10 or 16",
                    quoted(value)
                ))
            })
        };
        let count = || {
            value.parse().map_err(|_| {
                Error::new(format!(
                    "{} is not a {key}; write a decimal number",
                    quoted(value)
                ))
            })
        };
        match key {
            "memory_initialization_radix" | "data_radix" => {
                self.radix = radix()?;
                self.image.is_signed_decimal = value == "dec";
            }
            "memory_initialization_vector" => {
                self.awaited = Awaited::Semicolon;
                self.list(value, line)?;
            }
            "address_radix" => self.address_radix = radix()?,
            "depth" => {
                self.depth = Some(count()?);
                self.awaited = Awaited::End;
            }
            "width" => self.image.stated_bits = Some(count()?),
            other => bail!(
                "{} is not a key of a .coe or .mif file; remove it",
                quoted(other)
            ),
        }
        Ok(())
    }

    /// Reads words that have addresses. `4 : 1 2` puts words from address 4 on, and `[4..7] : 1 2` repeats
    /// them up to address 7.
    fn addressed(&mut self, addresses: &str, data: &'a str, line: u32) -> Result<()> {
        let Some((first, last)) = addresses.trim().trim_matches(['[', ']']).split_once("..") else {
            self.memory.jump(
                address(
                    addresses.trim().trim_matches(['[', ']']),
                    self.address_radix,
                )?,
                line,
            );
            return self.list(data, line);
        };
        let first = address(first, self.address_radix)?;
        let last = address(last, self.address_radix)?;
        let data: Vec<&str> = tokens(data).collect();
        if last < first || data.is_empty() {
            bail!("a range of addresses rises, and has its words on its own line; mend it");
        }
        self.memory.jump(first, line);
        for word in data.iter().cycle().take(last + 1 - first) {
            self.memory.push(Word::new(word, self.radix, line))?;
        }
        Ok(())
    }

    fn list(&mut self, text: &'a str, line: u32) -> Result<()> {
        for token in tokens(text) {
            match token.strip_prefix('@') {
                Some(target) => self.memory.jump(address(target, 16)?, line),
                None => self.memory.push(Word::new(token, self.radix, line))?,
            }
        }
        Ok(())
    }
}

fn address(text: &str, radix: u32) -> Result<usize> {
    match usize::from_str_radix(text.trim(), radix) {
        Ok(address @ ..MAX_VALUES) => Ok(address),
        _ => bail!(
            "{} is not an address in radix {radix} below 2^25; mend it",
            quoted(text.trim())
        ),
    }
}

/// Reads an image, from text without comments.
pub(super) fn parse<'a>(path: &Path, text: &'a str, radix: u32) -> Result<Image<'a>> {
    if text.trim_start().starts_with(':') {
        return intel_hex::parse(path, text);
    }
    let mut parser = Parser {
        radix,
        address_radix: 16,
        depth: None,
        awaited: Awaited::Nothing,
        memory: Memory::default(),
        image: Image::default(),
    };
    for (line, statements) in (1..).zip(text.lines()) {
        for statement in statements.split_inclusive(';') {
            parser
                .statement(statement, line)
                .map_err(|error| Error::at_line(path, line, error))?;
        }
    }
    match parser.awaited {
        Awaited::Nothing => {}
        Awaited::Semicolon => return Err(cut_off(path, text, "its closing `;`")),
        Awaited::End => return Err(cut_off(path, text, "its `END;`")),
    }
    let words = parser.memory.finish(path)?;
    if let Some(depth) = parser.depth
        && depth != words.len()
    {
        bail!(
            "the image has {} words, and its DEPTH is {depth}; mend one of them",
            words.len()
        );
    }
    Ok(Image {
        words,
        ..parser.image
    })
}

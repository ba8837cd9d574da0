//! Cuts a VCD into tokens, which are the pieces of text between white space.

use std::io::{BufRead, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use files::{Error, Result, Stop};

const BLOCK: u64 = 1 << 18;
const MAX_TOKEN: usize = 1 << 25;

/// Reads a file in blocks, and gives each token as a range of `buffer`.
pub(super) struct Tokens {
    path: PathBuf,
    input: Box<dyn BufRead>,
    pub(super) buffer: Vec<u8>,
    at: usize,
    /// How many lines have been dropped from the front of the buffer.
    lines: usize,
    bytes_read: u64,
    file_bytes: u64,
    /// Whether the last token ran into the end of the file.
    pub(super) unterminated: bool,
}

fn count_lines(bytes: &[u8]) -> usize {
    // A count that fits a byte vectorises.
    let count = |chunk: &[u8]| {
        chunk
            .iter()
            .fold(0u8, |lines, &byte| lines + u8::from(byte == b'\n'))
    };
    bytes
        .chunks(128)
        .map(|chunk| usize::from(count(chunk)))
        .sum()
}

/// The index of the first space or control character. Most of a dump is long values, so the search takes
/// eight bytes at a time.
#[inline]
fn first_blank(bytes: &[u8]) -> Option<usize> {
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let (eights, rest) = bytes.as_chunks();
    for (index, &eight) in eights.iter().enumerate() {
        let packed = u64::from_le_bytes(eight);
        // A byte below `!` borrows, and so gains a top bit. So may the bytes after it.
        let blanks = packed.wrapping_sub(EACH_BYTE * u64::from(b'!')) & !packed & (EACH_BYTE << 7);
        if blanks != 0 {
            return Some(8 * index + blanks.trailing_zeros() as usize / 8);
        }
    }
    let in_rest = rest.iter().position(|&byte| byte <= b' ')?;
    Some(8 * eights.len() + in_rest)
}

impl Tokens {
    pub(super) fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.into(),
            input: files::text::open_text(path)?,
            buffer: Vec::new(),
            at: 0,
            lines: 0,
            bytes_read: 0,
            file_bytes: path.metadata().map_or(0, |metadata| metadata.len()),
            unterminated: false,
        })
    }

    /// Makes the token that was just read the next one again.
    pub(super) fn unread(&mut self, token: Range<usize>) {
        self.at = token.start;
    }

    pub(super) fn fail(&self, message: impl std::fmt::Display) -> Error {
        Error::at_line(
            &self.path,
            self.lines + count_lines(&self.buffer[..self.at]) + 1,
            message,
        )
    }

    /// Drops the bytes before `at`, and reads another block. Returns whether the file had any more bytes.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.lines += count_lines(&self.buffer[..self.at]);
        self.buffer.drain(..std::mem::take(&mut self.at));
        if self.buffer.len() > MAX_TOKEN {
            return Err(self.fail("a word is over 32 MiB long; this is not a VCD"));
        }
        let read = self
            .input
            .by_ref()
            .take(BLOCK)
            .read_to_end(&mut self.buffer)
            .map_err(|error| Error::io(&self.path, error))?;
        Stop::check()?;
        self.bytes_read += read as u64;
        tracing::trace!(target: "progress", done = self.bytes_read, total = self.file_bytes);
        Ok(read > 0)
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Range<usize>>> {
        loop {
            self.at += self.buffer[self.at..]
                .iter()
                .take_while(|&&byte| byte <= b' ')
                .count();
            let start = self.at;
            if let Some(length) = first_blank(&self.buffer[start..]) {
                self.at += length;
                return Ok(Some(start..self.at));
            }
            if !self.refill()? {
                self.at = self.buffer.len();
                self.unterminated |= self.at > 0;
                return Ok((self.at > 0).then_some(0..self.at));
            }
        }
    }

    /// Reads through the next `$end`, and returns up to 16 tokens from before it. Returns `None` if the file
    /// ends first.
    pub(super) fn section(&mut self) -> Result<Option<Vec<String>>> {
        let mut texts = Vec::new();
        while let Some(token) = self.next()? {
            match &self.buffer[token] {
                b"$end" => return Ok(Some(texts)),
                token if texts.len() < 16 => {
                    texts.push(String::from_utf8_lossy(token).into_owned())
                }
                _ => {}
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_byte_is_blank_or_not_wherever_it_stands() {
        for byte in 0..=255 {
            for place in 0..19 {
                let mut bytes = [b'!', 0xa0, b'~', 0xff].repeat(5);
                bytes[place] = byte;
                assert_eq!(super::first_blank(&bytes), (byte <= b' ').then_some(place));
            }
        }
    }
}

//! Collects the words of an image by address. A later word replaces an earlier word at the same address.

use std::path::Path;

use super::word::Word;
use crate::rows::{MAX_VALUES, TOO_MANY};
use crate::{Error, Result, bail};

/// The words of an image in order of address, and what the file's header says about them.
#[derive(Debug, Default)]
pub(super) struct Image<'a> {
    pub(super) words: Vec<Word<'a>>,
    /// The width of a word, where a header states it.
    pub(super) stated_bits: Option<usize>,
    /// Whether a header says that the words are signed numbers.
    pub(super) is_signed_decimal: bool,
}

/// A memory that is being filled with the words of an image.
#[derive(Debug, Default)]
pub(super) struct Memory<'a> {
    cells: Vec<Option<Word<'a>>>,
    /// The address of the next word.
    pub(super) next: usize,
    /// The line of the latest jump to an address past the end. An error about a missing word points there.
    gap_line: u32,
}

impl<'a> Memory<'a> {
    pub(super) fn jump(&mut self, address: usize, line: u32) {
        if address > self.cells.len() {
            self.gap_line = line;
        }
        self.next = address;
    }

    pub(super) fn push(&mut self, word: Word<'a>) -> Result<()> {
        if self.next >= MAX_VALUES {
            bail!("{TOO_MANY}");
        }
        if self.next >= self.cells.len() {
            self.cells.resize(self.next + 1, None);
        }
        self.cells[self.next] = Some(word);
        self.next += 1;
        Ok(())
    }

    /// Returns the words in order of address. Fails if an address below the highest has no word.
    pub(super) fn finish(self, path: &Path) -> Result<Vec<Word<'a>>> {
        if let Some(missing) = self.cells.iter().position(Option::is_none) {
            let message =
                format!("address {missing} (decimal) gets no word; list the words without gaps");
            return Err(Error::at_line(path, self.gap_line, message));
        }
        Ok(self.cells.into_iter().flatten().collect())
    }
}

pub(super) fn cut_off(path: &Path, text: &str, missing: &str) -> Error {
    let message = format!("the image ends before {missing}; the file may be cut off");
    Error::at_line(path, text.lines().count(), message)
}

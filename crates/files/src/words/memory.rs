//! The words of an image by address. A later word replaces an earlier one.

use std::path::Path;

use super::word::Word;
use crate::rows::{MAX_VALUES, TOO_MANY};
use crate::{Error, Result, bail};

/// The words in order, and what the file says of them.
#[derive(Debug, Default)]
pub(super) struct Image<'a> {
    pub(super) words: Vec<Word<'a>>,
    /// The width of a word, where a header states it.
    pub(super) stated_bits: Option<usize>,
    /// Whether a header says that the words are signed numbers.
    pub(super) is_signed_decimal: bool,
}

#[derive(Debug, Default)]
pub(super) struct Memory<'a> {
    cells: Vec<Option<Word<'a>>>,
    /// The address of the next word.
    pub(super) next: usize,
    /// The line of the newest address that lay past the end.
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

    /// The words, unless an address among them has none.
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

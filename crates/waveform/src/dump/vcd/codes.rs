//! The identifier codes of a VCD, which are the short strings by which its value changes name their signals.

use std::collections::HashMap;

/// Gives each code an id, from 0.
#[derive(Default)]
pub(super) struct Codes {
    /// A fast table for the short codes, indexed by `short_index`. An entry is the id plus 1, or 0 for no
    /// signal.
    short: Vec<u32>,
    all: HashMap<Vec<u8>, usize>,
}

/// Reads a code of up to three characters as a number in base 96. Returns `None` for any other code.
#[inline]
fn short_index(code: &[u8]) -> Option<usize> {
    let is_short = code.len() <= 3 && code.is_ascii();
    is_short.then(|| {
        code.iter()
            .rfold(0, |number, &byte| number * 96 + usize::from(byte - b' '))
    })
}

impl Codes {
    pub(super) fn declare(&mut self, code: &[u8]) -> usize {
        let next = self.all.len();
        let id = *self.all.entry(code.into()).or_insert(next);
        if let Some(index) = short_index(code) {
            self.short.resize(self.short.len().max(index + 1), 0);
            self.short[index] = id as u32 + 1;
        }
        id
    }

    #[inline]
    pub(super) fn id(&self, code: &[u8]) -> Option<usize> {
        match short_index(code) {
            Some(index) => (*self.short.get(index)? as usize).checked_sub(1),
            None => self.all.get(code).copied(),
        }
    }

    /// Whether some longer declared code starts with `code`.
    pub(super) fn has_longer(&self, code: &[u8]) -> bool {
        self.all
            .keys()
            .any(|other| other.len() > code.len() && other.starts_with(code))
    }
}

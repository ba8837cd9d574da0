//! The table of a GHW file's names.

use std::rc::Rc;

use files::Result;

use super::input::{Input, damaged};

/// The names, by the number with which the rest of the file refers to them.
pub(super) struct Strings(Vec<Rc<str>>);

/// Whether a byte ends a string. Such a byte also starts the length that the next string shares with it.
fn ends_string(byte: u8) -> bool {
    byte & 0x7f < 32
}

/// Reads how many leading bytes the next string shares. The length has five bits in each byte, from `first`
/// on.
fn shared_length(input: &mut Input, first: u8) -> Result<usize> {
    let mut byte = first;
    let mut length = 0;
    for shift in (0..30).step_by(5) {
        length |= usize::from(byte & 0x1f) << shift;
        if byte < 0x80 {
            return Ok(length);
        }
        byte = input.byte()?;
    }
    Err(damaged())
}

impl Strings {
    pub(super) fn read(input: &mut Input) -> Result<Self> {
        input.expect(b"STR\0\0\0\0\0")?;
        let count = input.count()?;
        let _total_length = input.count()?;
        let mut strings = vec![Rc::from("<anon>")];
        let mut text = Vec::new();
        for _ in 0..count {
            let mut byte = input.byte()?;
            while !ends_string(byte) {
                input.reserve(2)?;
                text.push(byte);
                byte = input.byte()?;
            }
            let string = String::from_utf8_lossy(&text);
            input.reserve(string.len() + 4 * size_of::<Rc<str>>())?;
            strings.push(string.into());
            text.truncate(shared_length(input, byte)?);
        }
        input.expect(b"EOS\0")?;
        Ok(Self(strings))
    }

    /// Reads the number of a string, and returns that string.
    pub(super) fn named(&self, input: &mut Input) -> Result<Rc<str>> {
        self.0.get(input.unsigned()?).cloned().ok_or_else(damaged)
    }
}

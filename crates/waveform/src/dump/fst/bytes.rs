//! Reads numbers and strings from bytes. If the bytes run out, the file is damaged.

use files::{Error, Result};

pub(super) fn damaged() -> Error {
    Error::new(
        "the FST file is cut off or damaged; let the simulation end with $finish, and run it again",
    )
}

/// The bytes that have not been read yet.
#[derive(Clone, Copy)]
pub(super) struct Bytes<'a>(pub(super) &'a [u8]);

impl<'a> Bytes<'a> {
    pub(super) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn take(&mut self, count: u64) -> Result<&'a [u8]> {
        let count = usize::try_from(count).map_err(|_| damaged())?;
        self.0.split_off(..count).ok_or_else(damaged)
    }

    pub(super) fn take_last(&mut self, count: u64) -> Result<&'a [u8]> {
        let start = (self.0.len() as u64)
            .checked_sub(count)
            .ok_or_else(damaged)?;
        self.0.split_off(start as usize..).ok_or_else(damaged)
    }

    pub(super) fn byte(&mut self) -> Result<u8> {
        self.0.split_off_first().copied().ok_or_else(damaged)
    }

    pub(super) fn eight(&mut self) -> Result<[u8; 8]> {
        self.take(8)?.try_into().map_err(|_| damaged())
    }

    /// Reads a number of eight bytes, with the highest byte first.
    pub(super) fn number(&mut self) -> Result<u64> {
        self.eight().map(u64::from_be_bytes)
    }

    pub(super) fn last_number(&mut self) -> Result<u64> {
        Bytes(self.take_last(8)?).number()
    }

    /// Reads a number of variable length, which has seven bits in each byte and the lowest bits first.
    pub(super) fn varint(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(damaged())
    }

    /// Reads a number of variable length whose highest bit is its sign.
    pub(super) fn signed_varint(&mut self) -> Result<i64> {
        let before = self.0.len();
        let number = self.varint()?;
        let spare_bits = 64usize.saturating_sub(7 * (before - self.0.len()));
        Ok((number << spare_bits) as i64 >> spare_bits)
    }

    /// Reads text that ends at a zero byte.
    pub(super) fn text(&mut self) -> Result<String> {
        let length = self
            .0
            .iter()
            .position(|&byte| byte == 0)
            .ok_or_else(damaged)?;
        let text = String::from_utf8_lossy(&self.0[..length]).into();
        self.0 = &self.0[length + 1..];
        Ok(text)
    }
}

//! The bytes and numbers of a GHW file, and the limit on what its declarations may take.

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;

use files::{Error, Result};

/// The most memory that the declarations may take. A name or a type can be used many times for a byte each,
/// so the size of the file alone is no limit.
const MAX_DECLARED_BYTES: usize = 1 << 29;

pub(super) fn damaged() -> Error {
    Error::new("the GHW file is cut off or damaged; let the simulation end, and run it again")
}

pub(super) fn unsupported(what: &str) -> Error {
    Error::new(format!(
        "the GHW file has {what}, which polarsim cannot read; dump only the controller's signals, \
         with ghdl's --read-wave-opt"
    ))
}

/// A GHW file that is being read from its start to its end.
pub(super) struct Input {
    reader: BufReader<File>,
    declared_bytes: usize,
}

impl Input {
    /// Opens a file, and checks that it ends in the tail that GHDL writes last.
    pub(super) fn open(path: &Path) -> Result<Self> {
        const TAIL_BYTES: i64 = 12;
        let mut input = Self {
            reader: BufReader::new(files::text::open(path)?),
            declared_bytes: 0,
        };
        let tail = SeekFrom::End(-TAIL_BYTES);
        input.reader.seek(tail).map_err(|_| damaged())?;
        input.expect(b"TAI\0")?;
        input.reader.rewind()?;
        Ok(input)
    }

    /// Counts memory that a declaration is about to take, and fails once they all take too much.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.declared_bytes = self.declared_bytes.saturating_add(bytes);
        if self.declared_bytes > MAX_DECLARED_BYTES {
            return Err(unsupported("over 512 MiB of names and types"));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn bytes<const COUNT: usize>(&mut self) -> Result<[u8; COUNT]> {
        let mut bytes = [0; COUNT];
        match self.reader.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(damaged()),
            Err(error) => Err(error.into()),
        }
    }

    #[inline]
    pub(super) fn byte(&mut self) -> Result<u8> {
        self.bytes().map(|[byte]| byte)
    }

    /// Reads bytes that can only be `expected`, such as the name of a section.
    pub(super) fn expect<const COUNT: usize>(&mut self, expected: &[u8; COUNT]) -> Result<()> {
        if self.bytes()? != *expected {
            return Err(damaged());
        }
        Ok(())
    }

    /// Reads a count of four bytes.
    pub(super) fn count(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// Reads a number that has seven bits in each byte and the lowest bits first. If `is_signed`, its highest
    /// bit is its sign.
    #[inline]
    fn varint(&mut self, is_signed: bool) -> Result<i128> {
        let mut number = 0;
        for shift in (0..70).step_by(7) {
            let byte = self.byte()?;
            number |= i128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                if is_signed && byte & 0x40 != 0 {
                    number -= 1 << (shift + 7);
                }
                return Ok(number);
            }
        }
        Err(damaged())
    }

    #[inline]
    pub(super) fn unsigned(&mut self) -> Result<usize> {
        self.varint(false)?.try_into().map_err(|_| damaged())
    }

    #[inline]
    pub(super) fn signed(&mut self) -> Result<i64> {
        self.varint(true)?.try_into().map_err(|_| damaged())
    }
}

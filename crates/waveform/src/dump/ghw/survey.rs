//! Looks a GHW file over before `wellen` gets it. That crate accepts a file without its tail, and
//! allocates for each count at once, which would abort the program where a count is damaged.

use files::{Error, Result};

use crate::dump::MAX_WIDTH;

// The kinds of type, as GHDL numbers them.
const BOOLEAN: u8 = 22;
const ENUMERATION: u8 = 23;
const INTEGER_32: u8 = 25;
const INTEGER_64: u8 = 26;
const REAL: u8 = 27;
const PHYSICAL_32: u8 = 28;
const PHYSICAL_64: u8 = 29;
const ARRAY: u8 = 31;
const RECORD: u8 = 32;
const SCALAR_SUBTYPE: u8 = 34;
const ARRAY_SUBTYPE: u8 = 35;
const UNBOUNDED_ARRAY_SUBTYPE: u8 = 37;
const RECORD_SUBTYPE: u8 = 38;

pub(super) fn damaged() -> Error {
    Error::new("the GHW file is cut off or damaged; let the simulation end, and run it again")
}

fn unsupported(what: &str) -> Error {
    Error::new(format!(
        "the GHW file has {what}, which polarsim cannot read; dump only the controller's signals, \
         with ghdl's --read-wave-opt"
    ))
}

/// The bytes of a file that have not been read yet, from within one of its sections.
struct Section<'a>(&'a [u8]);

impl<'a> Section<'a> {
    fn find(file: &'a [u8], name: &[u8; 3]) -> Result<Self> {
        let is_tag = |window: &[u8]| window.starts_with(name) && window[3..] == [0; 5];
        let start = file.windows(8).position(is_tag).ok_or_else(damaged)?;
        Ok(Self(&file[start + 8..]))
    }

    fn take<const COUNT: usize>(&mut self) -> Result<[u8; COUNT]> {
        let (taken, rest) = self.0.split_first_chunk().ok_or_else(damaged)?;
        self.0 = rest;
        Ok(*taken)
    }

    /// Reads a count of four bytes, and refuses it if the file is too short for so many things. Nothing packs
    /// into less than an eighth of a bit.
    fn count(&mut self, file: &[u8]) -> Result<u32> {
        let count = u32::from_le_bytes(self.take()?);
        if count as usize > 64 * file.len() {
            return Err(damaged());
        }
        Ok(count)
    }

    /// Reads a number that has seven bits in each byte and the lowest bits first. If `is_signed`, its highest
    /// bit is its sign.
    fn varint(&mut self, is_signed: bool) -> Result<i128> {
        let mut number = 0;
        for shift in (0..70).step_by(7) {
            let [byte] = self.take()?;
            number |= i128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                let is_negative = is_signed && byte & 0x40 != 0;
                return Ok(number - (i128::from(is_negative) << (shift + 7)));
            }
        }
        Err(damaged())
    }

    fn number(&mut self) -> Result<i128> {
        self.varint(false)
    }

    /// Skips a list, which is a count and then that many entries. Each entry has `numbers` numbers.
    fn skip_list(&mut self, numbers: i128) -> Result<()> {
        for _ in 0..self.number()? * numbers {
            self.number()?;
        }
        Ok(())
    }

    /// Reads a range, and returns the distance between its ends. The distance is 0 unless the ends are
    /// integers.
    fn range(&mut self) -> Result<u128> {
        let [kind] = self.take()?;
        match kind & 0x7f {
            BOOLEAN | ENUMERATION => self.take::<2>().map(|_| 0),
            REAL => self.take::<16>().map(|_| 0),
            _ => Ok(self.varint(true)?.abs_diff(self.varint(true)?)),
        }
    }

    /// Reads a type, and returns how many ranges a subtype must give to bound the type. `earlier` holds the
    /// same count for each earlier type.
    fn vhdl_type(&mut self, earlier: &[u32]) -> Result<u32> {
        let open_ranges = |id: i128| {
            let index = usize::try_from(id - 1).map_err(|_| damaged())?;
            earlier.get(index).copied().ok_or_else(damaged)
        };
        let [kind] = self.take()?;
        let _name = self.number()?;
        let mut open: u32 = 0;
        match kind {
            INTEGER_32 | INTEGER_64 | REAL => {}
            BOOLEAN | ENUMERATION => self.skip_list(1)?,
            PHYSICAL_64 => self.skip_list(2)?,
            PHYSICAL_32 => return Err(unsupported("a physical type of 32 bits")),
            SCALAR_SUBTYPE => {
                let _base = self.number()?;
                self.range()?;
            }
            ARRAY => {
                open = open_ranges(self.number()?)?.saturating_add(1);
                if self.number()? != 1 {
                    return Err(unsupported("an array of several dimensions"));
                }
                let _index_type = self.number()?;
            }
            RECORD => {
                for _ in 0..self.number()? {
                    let _field = self.number()?;
                    open = open.saturating_add(open_ranges(self.number()?)?);
                }
            }
            ARRAY_SUBTYPE | RECORD_SUBTYPE => {
                for _ in 0..open_ranges(self.number()?)? {
                    if self.range()? >= MAX_WIDTH as u128 {
                        return Err(damaged());
                    }
                }
            }
            UNBOUNDED_ARRAY_SUBTYPE => open = open_ranges(self.number()?)?,
            _ => return Err(unsupported("an unknown kind of type")),
        }
        Ok(open)
    }
}

/// Checks that the file has its tail, and that its sections count no more than it could hold.
pub(super) fn survey(file: &[u8]) -> Result<()> {
    let tail = file.last_chunk::<12>().ok_or_else(damaged)?;
    if !tail.starts_with(b"TAI\0") {
        return Err(damaged());
    }
    for (name, counts) in [(b"STR", 2), (b"HIE", 3)] {
        let mut section = Section::find(file, name)?;
        for _ in 0..counts {
            section.count(file)?;
        }
    }
    let mut section = Section::find(file, b"TYP")?;
    let mut types = Vec::new();
    for _ in 0..section.count(file)? {
        types.push(section.vhdl_type(&types)?);
    }
    Ok(())
}

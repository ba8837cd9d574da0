//! One block of value changes.
//!
//! A block has four parts: the values at its start, the changes of each signal in turn, an index of where
//! each signal's changes are, and a table of times. A change gives its time as the number of entries by which
//! to move on in that table.

use files::Result;

use super::bytes::{Bytes, damaged};
use super::unpack::{fastlz, lz4, zlib, zlib_or_plain};

/// How a signal's values are stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Bits(u32),
    Text,
    Real { big_endian: bool },
}

impl Shape {
    /// How many bytes a signal of this shape takes among the values at a block's start.
    pub(super) fn initial_bytes(self) -> u64 {
        match self {
            Self::Bits(width) => width.into(),
            Self::Text => 0,
            Self::Real { .. } => 8,
        }
    }

    /// Reads a value that is stored as one byte for each digit, or as a float, and appends its text to
    /// `value`.
    pub(super) fn plain_value(self, bytes: &mut Bytes, value: &mut Vec<u8>) -> Result<()> {
        match self {
            Self::Real { big_endian: true } => {
                value.extend(f64::from_be_bytes(bytes.eight()?).to_string().bytes())
            }
            Self::Real { big_endian: false } => {
                value.extend(f64::from_le_bytes(bytes.eight()?).to_string().bytes())
            }
            _ => value.extend(bytes.take(self.initial_bytes())?),
        }
        Ok(())
    }
}

/// Where the index says that a signal's changes are.
#[derive(Clone, Copy)]
enum Place {
    /// The signal does not change in this block.
    Nowhere,
    /// The changes begin at this offset.
    At(u64),
    /// The changes are the same as those of the signal with this id.
    AsSignal(u64),
}

/// The two codings of the index.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum IndexCoding {
    Unsigned,
    Signed,
}

fn read_index(mut index: Bytes, coding: IndexCoding, ids: usize) -> Result<Vec<Place>> {
    let mut places = Vec::new();
    let mut offset: u64 = 0;
    let mut last_alias = Place::Nowhere;
    let mut further = |delta: u64| {
        offset = offset.saturating_add(delta);
        Place::At(offset)
    };
    while let Some(&first) = index.0.first() {
        if first & 1 == 1 && coding == IndexCoding::Signed {
            let delta = index.signed_varint()? >> 1;
            if delta < 0 {
                last_alias = Place::AsSignal(delta.unsigned_abs() - 1);
            }
            places.push(if delta > 0 {
                further(delta as u64)
            } else {
                last_alias
            });
            continue;
        }
        match index.varint()? {
            0 if coding == IndexCoding::Unsigned => {
                places.push(Place::AsSignal(index.varint()?.wrapping_sub(1)))
            }
            odd if odd & 1 == 1 => places.push(further(odd >> 1)),
            even => {
                let unchanged = (even >> 1).min(ids as u64 + 1);
                places.resize(places.len() + unchanged as usize, Place::Nowhere);
            }
        }
        if places.len() > ids {
            return Err(damaged());
        }
    }
    Ok(places)
}

/// A block of value changes, whose times and index have been read.
pub(super) struct Block<'a> {
    pub(super) start_time: u64,
    pub(super) times: Vec<u64>,
    packed_initial_values: &'a [u8],
    initial_bytes: u64,
    /// A byte that names the kind of compression, and then each signal's packed changes.
    changes: &'a [u8],
    places: Vec<Place>,
}

impl<'a> Block<'a> {
    pub(super) fn new(mut bytes: Bytes<'a>, coding: IndexCoding, ids: usize) -> Result<Self> {
        let start_time = bytes.number()?;
        let end_time = bytes.number()?;
        let _memory_needed = bytes.number()?;
        let initial_bytes = bytes.varint()?;
        let packed_initial_bytes = bytes.varint()?;
        let _initial_signals = bytes.varint()?;
        let packed_initial_values = bytes.take(packed_initial_bytes)?;
        let _signals = bytes.varint()?;

        let time_count = bytes.last_number()?;
        let packed_time_bytes = bytes.last_number()?;
        let time_bytes = bytes.last_number()?;
        let deltas = zlib_or_plain(bytes.take_last(packed_time_bytes)?, time_bytes)?;
        let mut deltas = Bytes(&deltas);
        let mut times = Vec::new();
        let mut time: u64 = 0;
        while !deltas.is_empty() {
            time = time.checked_add(deltas.varint()?).ok_or_else(damaged)?;
            times.push(time);
        }
        if times.len() as u64 != time_count || time > end_time || start_time > end_time {
            return Err(damaged());
        }

        let index_bytes = bytes.last_number()?;
        let places = read_index(Bytes(bytes.take_last(index_bytes)?), coding, ids)?;
        Ok(Self {
            start_time,
            times,
            packed_initial_values,
            initial_bytes,
            changes: bytes.0,
            places,
        })
    }

    pub(super) fn initial_values(&self) -> Result<Vec<u8>> {
        zlib_or_plain(self.packed_initial_values, self.initial_bytes)
    }

    /// The unpacked changes of a signal.
    pub(super) fn changes_of(&self, mut id: usize) -> Result<Vec<u8>> {
        let start = loop {
            match self.places.get(id) {
                None | Some(Place::Nowhere) => return Ok(Vec::new()),
                Some(&Place::At(start)) => break start,
                Some(&Place::AsSignal(earlier)) if earlier < id as u64 => id = earlier as usize,
                Some(_) => return Err(damaged()),
            }
        };
        let next = self.places[id + 1..].iter().find_map(|place| match place {
            Place::At(start) => Some(*start as usize),
            _ => None,
        });
        let range = start as usize..next.unwrap_or(self.changes.len());
        let mut packed = Bytes(self.changes.get(range).ok_or_else(damaged)?);
        match (packed.varint()?, self.changes[0]) {
            (0, _) => Ok(packed.0.into()),
            (size, b'4') => lz4(packed.0, size),
            (size, b'F') => fastlz(packed.0, size),
            (size, _) => zlib(packed.0, size),
        }
    }
}

/// Reads the changes of one signal in turn.
pub(super) struct Cursor<'a> {
    pub(super) id: usize,
    pub(super) shape: Shape,
    pub(super) bytes: Bytes<'a>,
    /// The value of the change that was read last.
    pub(super) value: Vec<u8>,
    /// The time of the change that was read last, as an index into the block's table of times.
    pub(super) time_index: usize,
}

impl Cursor<'_> {
    /// Reads the next change, and says whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        if self.bytes.is_empty() {
            return Ok(false);
        }
        self.value.clear();
        let head = self.bytes.varint()?;
        let is_binary = head & 1 == 0;
        let mut delta = head >> 1;
        match self.shape {
            Shape::Bits(1) if is_binary => {
                self.value.push(b'0' + (delta & 1) as u8);
                delta >>= 1;
            }
            Shape::Bits(1) => {
                self.value.push(b"xzhuwl-?"[delta as usize & 7]);
                delta >>= 3;
            }
            Shape::Bits(width) if is_binary => {
                let packed = self.bytes.take(width.div_ceil(8).into())?;
                let digit = |bit: usize| b'0' + (packed[bit / 8] >> (7 - bit % 8) & 1);
                self.value.extend((0..width as usize).map(digit));
            }
            Shape::Text => {
                let length = self.bytes.varint()?;
                self.value.extend(self.bytes.take(length)?);
            }
            shape => shape.plain_value(&mut self.bytes, &mut self.value)?,
        }
        self.time_index = self.time_index.saturating_add(delta as usize);
        Ok(true)
    }
}

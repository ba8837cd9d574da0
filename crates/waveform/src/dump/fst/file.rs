//! The blocks of an FST file, and its changes in order of time.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use files::Result;
use flate2::read::GzDecoder;

use super::bytes::{Bytes, damaged};
use super::hierarchy;
use super::unpack::{MAX_PART_BYTES, gzip, lz4, zlib_or_plain};
use super::values::{Block, Cursor, IndexCoding, Shape};
use crate::dump::{Changes, Declarations, Time, Timescale};

// The kinds of block.
pub(in crate::dump) const HEADER: u8 = 0;
const VALUES: u8 = 1;
const SWITCHES: u8 = 2;
const SHAPES: u8 = 3;
const HIERARCHY_GZIP: u8 = 4;
const VALUES_WITH_ALIASES: u8 = 5;
const HIERARCHY_LZ4: u8 = 6;
const HIERARCHY_LZ4_TWICE: u8 = 7;
const VALUES_WITH_SIGNED_ALIASES: u8 = 8;
/// The kind of block that holds a whole FST file, packed with gzip.
pub(in crate::dump) const WRAPPER: u8 = 254;

/// The bytes at the head of a block: one for its kind, and eight for its length. The length counts those
/// eight.
const BLOCK_HEAD: u64 = 9;
/// The number of blocks that every file has exactly once: the header, the shapes and the hierarchy.
const SINGLE_BLOCKS: usize = 3;

/// The kind of a block, and where its content lies in the file.
#[derive(Clone, Copy)]
struct Extent {
    kind: u8,
    start: u64,
    length: u64,
}

/// Finds all the blocks of a file. The last block must end exactly where the file does.
fn extents(file: &mut File) -> Result<Vec<Extent>> {
    let size = file.metadata()?.len();
    let mut extents = Vec::new();
    let mut at = 0;
    while at < size {
        let mut head = [0; BLOCK_HEAD as usize];
        file.seek(SeekFrom::Start(at))?;
        file.read_exact(&mut head).map_err(|_| damaged())?;
        let [kind, length @ ..] = head;
        let length = u64::from_be_bytes(length)
            .checked_sub(8)
            .ok_or_else(damaged)?;
        let start = at + BLOCK_HEAD;
        at = start.saturating_add(length);
        extents.push(Extent {
            kind,
            start,
            length,
        });
    }
    if at == size {
        Ok(extents)
    } else {
        Err(damaged())
    }
}

fn content(file: &mut File, extent: Extent) -> Result<Vec<u8>> {
    if extent.length > MAX_PART_BYTES {
        return Err(damaged());
    }
    let mut bytes = vec![0; extent.length as usize];
    file.seek(SeekFrom::Start(extent.start))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// Unpacks the file within a wrapper block. The result goes to disk, since it may be larger than the memory.
fn unwrap(mut file: File, wrapper: Extent) -> Result<File> {
    let mut size = [0; 8];
    file.seek(SeekFrom::Start(wrapper.start))?;
    file.read_exact(&mut size).map_err(|_| damaged())?;
    let size = u64::from_be_bytes(size);
    let mut unpacked = GzDecoder::new(BufReader::new(file)).take(size.saturating_add(1));
    let mut inner = tempfile::tempfile()?;
    match std::io::copy(&mut unpacked, &mut inner) {
        Ok(copied) if copied == size => Ok(inner),
        Err(error) if error.kind() == std::io::ErrorKind::StorageFull => Err(error.into()),
        _ => Err(damaged()),
    }
}

struct Header {
    end_time: u64,
    big_endian: bool,
    value_blocks: u64,
    timescale: Timescale,
}

fn header(mut bytes: Bytes) -> Result<Header> {
    let _start_time = bytes.number()?;
    let end_time = bytes.number()?;
    let big_endian = f64::from_be_bytes(bytes.eight()?) == std::f64::consts::E;
    let _memory_and_counts_of_scopes_signals_and_ids = bytes.take(4 * 8)?;
    Ok(Header {
        end_time,
        big_endian,
        value_blocks: bytes.number()?,
        timescale: Timescale(Some(bytes.byte()? as i8)),
    })
}

fn shapes(mut bytes: Bytes, big_endian: bool) -> Result<Vec<Shape>> {
    let size = bytes.number()?;
    let count = bytes.number()?;
    let widths = zlib_or_plain(bytes.0, size)?;
    let mut widths = Bytes(&widths);
    let mut shapes = Vec::new();
    for _ in 0..count {
        shapes.push(
            match u32::try_from(widths.varint()?).map_err(|_| damaged())? {
                0 => Shape::Real { big_endian },
                u32::MAX => Shape::Text,
                width => Shape::Bits(width),
            },
        );
    }
    Ok(shapes)
}

fn unpack_hierarchy(kind: u8, mut bytes: Bytes) -> Result<Vec<u8>> {
    let size = bytes.number()?;
    match kind {
        HIERARCHY_GZIP => gzip(bytes.0, size),
        HIERARCHY_LZ4 => lz4(bytes.0, size),
        _ => {
            let size_between = bytes.varint()?;
            lz4(&lz4(bytes.0, size_between)?, size)
        }
    }
}

/// A `$dumpoff` or a `$dumpon`.
struct Switch {
    time: u64,
    is_on: bool,
}

fn switches(mut bytes: Bytes) -> Result<VecDeque<Switch>> {
    let mut switches = VecDeque::new();
    let mut time: u64 = 0;
    for _ in 0..bytes.varint()? {
        let is_on = bytes.byte()? != 0;
        time = time.checked_add(bytes.varint()?).ok_or_else(damaged)?;
        switches.push_back(Switch { time, is_on });
    }
    Ok(switches)
}

/// The next change of a cursor. These are ordered by time first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    time_index: usize,
    cursor_number: usize,
}

/// The value changes of an FST file, which have not been read yet.
pub(in crate::dump) struct Body {
    file: File,
    value_blocks: Vec<Extent>,
    /// How each signal's values are stored, indexed by the signal's id.
    shapes: Vec<Shape>,
    /// The `$dumpoff`s and `$dumpon`s that are still to come.
    switches: VecDeque<Switch>,
    end_time: u64,
    now: Option<u64>,
}

pub(in crate::dump) fn open(path: &Path, declared: &mut Declarations) -> Result<Body> {
    let mut file = File::open(path)?;
    let mut blocks = extents(&mut file)?;
    if let [wrapper @ Extent { kind: WRAPPER, .. }] = blocks[..] {
        file = unwrap(file, wrapper)?;
        blocks = extents(&mut file)?;
    }
    let of_kinds = |kinds: &[u8]| -> Vec<Extent> {
        blocks
            .iter()
            .copied()
            .filter(|block| kinds.contains(&block.kind))
            .collect()
    };
    let only = |kinds: &[u8]| match of_kinds(kinds)[..] {
        [only] => Ok(only),
        _ => Err(damaged()),
    };

    let header = header(Bytes(&content(&mut file, only(&[HEADER])?)?))?;
    let shapes = shapes(
        Bytes(&content(&mut file, only(&[SHAPES])?)?),
        header.big_endian,
    )?;
    let hierarchy = only(&[HIERARCHY_GZIP, HIERARCHY_LZ4, HIERARCHY_LZ4_TWICE])?;
    let entries = unpack_hierarchy(hierarchy.kind, Bytes(&content(&mut file, hierarchy)?))?;
    declared.signals = hierarchy::signals(Bytes(&entries), shapes.len())?;
    declared.timescale = header.timescale;

    let switch_blocks = of_kinds(&[SWITCHES]);
    let switches = match switch_blocks.first() {
        Some(&block) => switches(Bytes(&content(&mut file, block)?))?,
        None => VecDeque::new(),
    };
    let value_blocks = of_kinds(&[VALUES, VALUES_WITH_ALIASES, VALUES_WITH_SIGNED_ALIASES]);
    let has_unknown_block = blocks.len() > SINGLE_BLOCKS + switch_blocks.len() + value_blocks.len();
    if has_unknown_block || (value_blocks.len() as u64) < header.value_blocks {
        return Err(damaged());
    }
    Ok(Body {
        file,
        value_blocks,
        shapes,
        switches,
        end_time: header.end_time,
        now: None,
    })
}

impl Body {
    pub(in crate::dump) fn stream(mut self, changes: &mut dyn Changes) -> Result<()> {
        let extents = std::mem::take(&mut self.value_blocks);
        for (done, &extent) in extents.iter().enumerate() {
            tracing::trace!(target: "progress", done, total = extents.len());
            let coding = match extent.kind {
                VALUES_WITH_SIGNED_ALIASES => IndexCoding::Signed,
                _ => IndexCoding::Unsigned,
            };
            let bytes = content(&mut self.file, extent)?;
            let block = Block::new(Bytes(&bytes), coding, self.shapes.len())?;
            if done == 0
                && block
                    .times
                    .first()
                    .is_none_or(|&first| first > block.start_time)
            {
                self.initial_values(&block, changes)?;
            }
            self.changes(&block, changes)?;
        }
        self.go_to(self.end_time.max(self.now.unwrap_or(0)), changes)
    }

    /// Moves on to `time`, and reports each `$dumpoff` and `$dumpon` on the way.
    fn go_to(&mut self, time: u64, changes: &mut dyn Changes) -> Result<()> {
        if Some(time) < self.now {
            return Err(damaged());
        }
        while let Some(switch) = self.switches.pop_front_if(|switch| switch.time <= time) {
            self.announce(switch.time, changes)?;
            changes.switch(switch.is_on);
        }
        self.announce(time, changes)
    }

    fn announce(&mut self, time: u64, changes: &mut dyn Changes) -> Result<()> {
        if Some(time) > self.now {
            self.now = Some(time);
            changes.time(Time::ticks(time))?;
        }
        Ok(())
    }

    fn initial_values(&mut self, block: &Block, changes: &mut dyn Changes) -> Result<()> {
        self.go_to(block.start_time, changes)?;
        let values = block.initial_values()?;
        let mut values = Bytes(&values);
        for (id, &shape) in self.shapes.iter().enumerate() {
            let mut value = Vec::new();
            shape.plain_value(&mut values, &mut value)?;
            if changes.wants(id) && shape != Shape::Text {
                changes.change(id, &value)?;
            }
        }
        Ok(())
    }

    fn changes(&mut self, block: &Block, changes: &mut dyn Changes) -> Result<()> {
        let wanted: Vec<usize> = (0..self.shapes.len())
            .filter(|&id| changes.wants(id))
            .collect();
        let unpacked = wanted
            .iter()
            .map(|&id| block.changes_of(id))
            .collect::<Result<Vec<_>>>()?;
        let mut cursors = Vec::new();
        let mut due = BinaryHeap::new();
        for (id, bytes) in wanted.into_iter().zip(&unpacked) {
            let mut cursor = Cursor {
                id,
                shape: self.shapes[id],
                bytes: Bytes(bytes),
                value: Vec::new(),
                time_index: 0,
            };
            if cursor.advance()? {
                due.push(Reverse(Due {
                    time_index: cursor.time_index,
                    cursor_number: cursors.len(),
                }));
            }
            cursors.push(cursor);
        }
        while let Some(Reverse(Due {
            time_index,
            cursor_number,
        })) = due.pop()
        {
            self.go_to(*block.times.get(time_index).ok_or_else(damaged)?, changes)?;
            let cursor = &mut cursors[cursor_number];
            changes.change(cursor.id, &cursor.value)?;
            if cursor.advance()? {
                due.push(Reverse(Due {
                    time_index: cursor.time_index,
                    cursor_number,
                }));
            }
        }
        Ok(())
    }
}

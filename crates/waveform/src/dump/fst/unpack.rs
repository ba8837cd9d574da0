//! The four ways in which parts of an FST file are compressed. Each function fails unless it unpacks exactly
//! the stated size, and none trusts that size alone when it allocates memory.

use std::io::Read;

use files::Result;
use flate2::read::{GzDecoder, ZlibDecoder};

use super::bytes::{Bytes, damaged};

/// The largest size that a part of a file may have, packed or unpacked.
pub(super) const MAX_PART_BYTES: u64 = 512 << 20;

fn exactly(decoder: impl Read, size: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = decoder
        .take(size.min(MAX_PART_BYTES) + 1)
        .read_to_end(&mut bytes);
    if read.is_ok() && bytes.len() as u64 == size {
        Ok(bytes)
    } else {
        Err(damaged())
    }
}

pub(super) fn zlib(packed: &[u8], size: u64) -> Result<Vec<u8>> {
    exactly(ZlibDecoder::new(packed), size)
}

/// Unpacks zlib, unless the part is stored unpacked because packing would not have shortened it.
pub(super) fn zlib_or_plain(packed: &[u8], size: u64) -> Result<Vec<u8>> {
    if packed.len() as u64 == size {
        Ok(packed.into())
    } else {
        zlib(packed, size)
    }
}

pub(super) fn gzip(packed: &[u8], size: u64) -> Result<Vec<u8>> {
    exactly(GzDecoder::new(packed), size)
}

pub(super) fn lz4(packed: &[u8], size: u64) -> Result<Vec<u8>> {
    const BEST_RATIO: u64 = 255;
    if size > MAX_PART_BYTES.min(BEST_RATIO * packed.len() as u64) {
        return Err(damaged());
    }
    match lz4_flex::decompress(packed, size as usize) {
        Ok(bytes) if bytes.len() as u64 == size => Ok(bytes),
        _ => Err(damaged()),
    }
}

/// Unpacks FastLZ, which consists of runs of literal bytes and copies of earlier bytes.
pub(super) fn fastlz(packed: &[u8], size: u64) -> Result<Vec<u8>> {
    const LOW_BITS: u8 = 0x1f;
    let mut input = Bytes(packed);
    let first = input.byte()?;
    let is_level_2 = first >> 5 == 1;
    let mut control = first & LOW_BITS;
    let mut bytes = Vec::new();
    loop {
        if control <= LOW_BITS {
            bytes.extend(input.take(u64::from(control) + 1)?);
        } else {
            let mut length = usize::from(control >> 5) + 2;
            let mut has_more_length = control >> 5 == 7;
            while has_more_length {
                let more = input.byte()?;
                length += usize::from(more);
                has_more_length = is_level_2 && more == u8::MAX;
            }
            let mut distance = u16::from_be_bytes([control & LOW_BITS, input.byte()?]) as usize;
            if is_level_2 && distance == 0x1fff {
                distance += usize::from(u16::from_be_bytes([input.byte()?, input.byte()?]));
            }
            let from = bytes.len().checked_sub(distance + 1).ok_or_else(damaged)?;
            if (bytes.len() + length) as u64 > size.min(MAX_PART_BYTES) {
                return Err(damaged());
            }
            for index in from..from + length {
                bytes.push(bytes[index]);
            }
        }
        if input.is_empty() {
            return if bytes.len() as u64 == size {
                Ok(bytes)
            } else {
                Err(damaged())
            };
        }
        control = input.byte()?;
    }
}

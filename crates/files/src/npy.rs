//! NumPy's `.npy` arrays of one or two dimensions.

use super::rows::{MAX_VALUES, Row, Rows, TOO_MANY};
use crate::{Error, Result};
use crate::{bail, quoted};

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// A row's "line" is its number in the array.
pub fn parse(bytes: &[u8]) -> Result<Rows> {
    let damaged = || Error::new("the .npy header is damaged; save the array again");
    let (length, rest) = match bytes.get(MAGIC.len()..).unwrap_or_default() {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return Err(damaged()),
    };
    let (header, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
    let header = String::from_utf8_lossy(header).replace(' ', "");
    let field = |name, end| {
        header
            .split_once(name)
            .and_then(|(_, rest)| rest.split(end).next())
            .ok_or_else(damaged)
    };
    let shape = field("'shape':(", ')')?
        .split_terminator(',')
        .map(|size| size.parse::<u32>().map_err(|_| damaged()));
    let (height, width) = match shape.collect::<Result<Vec<_>>>()?[..] {
        [width] => (1, width as usize),
        [height, width] => (height as usize, width as usize),
        _ => bail!("the array must have one or two dimensions; reshape it"),
    };
    if height.max(1).saturating_mul(width.max(1)) > MAX_VALUES {
        bail!("{TOO_MANY}");
    }
    let dtype = field("'descr':'", '\'')?;
    let (big_endian, kind, size) = match *dtype.as_bytes() {
        [
            order,
            kind @ (b'i' | b'u' | b'b'),
            size @ (b'1' | b'2' | b'4' | b'8'),
        ]
        | [order, kind @ b'f', size @ (b'4' | b'8')] => {
            (order == b'>', kind, usize::from(size - b'0'))
        }
        _ => bail!(
            "arrays of {} are not read; save it with astype(float)",
            quoted(dtype)
        ),
    };
    if data.len() != height * width * size {
        bail!(
            "the array has {} bytes of data where its shape needs {}; the file may be cut off",
            data.len(),
            height * width * size
        );
    }
    let by_column = header.contains("'fortran_order':True");
    let mut rows = Rows::default();
    for i in 0..height * width {
        let item = &data[size
            * if by_column {
                i % width * height + i / width
            } else {
                i
            }..][..size];
        let word = (0..size).fold(0, |word, byte| {
            word << 8 | u64::from(item[if big_endian { byte } else { size - 1 - byte }])
        });
        let value = match (kind, size) {
            (b'f', 4) => f32::from_bits(word as u32).into(),
            (b'f', _) => f64::from_bits(word),
            (b'i', _) => ((word << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            _ => word as f64,
        };
        if value.is_nan() {
            bail!(
                "element [{}, {}] is NaN; write 0 for an erased LLR",
                i / width,
                i % width
            );
        }
        rows.values.push(value);
    }
    rows.rows = (1..=height as u32)
        .map(|line| Row {
            line,
            length: width as u32,
            bracket: 0,
        })
        .collect();
    Ok(rows)
}

//! NumPy's `.npy` arrays of one or two dimensions.

use crate::rows::{MAX_VALUES, Row, Rows, TOO_MANY};
use crate::{Error, Result, bail, quoted};

/// The bytes that every `.npy` file starts with.
pub const MAGIC: &[u8] = b"\x93NUMPY";

fn damaged() -> Error {
    Error::new("the .npy header is damaged; save the array again")
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// How an element is stored.
#[derive(Clone, Copy)]
struct Dtype {
    kind: Kind,
    bytes: usize,
    big_endian: bool,
}

impl Dtype {
    fn parse(text: &str) -> Result<Self> {
        let (order, kind, size) = match *text.as_bytes() {
            [order, b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (order, Kind::Signed, size),
            [order, b'u' | b'b', size @ (b'1' | b'2' | b'4' | b'8')] => {
                (order, Kind::Unsigned, size)
            }
            [order, b'f', size @ (b'4' | b'8')] => (order, Kind::Float, size),
            _ => bail!(
                "arrays of {} are not read; save it with astype(float)",
                quoted(text)
            ),
        };
        Ok(Self {
            kind,
            bytes: usize::from(size - b'0'),
            big_endian: order == b'>',
        })
    }

    fn value(self, element: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.big_endian {
            element.iter().fold(0, append)
        } else {
            element.iter().rfold(0, append)
        };
        let spare_bits = 64 - 8 * self.bytes;
        match self.kind {
            Kind::Float if self.bytes == 4 => f32::from_bits(bits as u32).into(),
            Kind::Float => f64::from_bits(bits),
            Kind::Signed => ((bits << spare_bits) as i64 >> spare_bits) as f64,
            Kind::Unsigned => bits as f64,
        }
    }
}

/// Splits a file into the text of its header, without spaces, and the data after the header.
fn split_header(bytes: &[u8]) -> Result<(String, &[u8])> {
    let (length, rest) = match bytes.get(MAGIC.len()..).unwrap_or_default() {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return Err(damaged()),
    };
    let (header, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
    Ok((String::from_utf8_lossy(header).replace(' ', ""), data))
}

/// What stands in the header between `start` and `end`.
fn field<'a>(header: &'a str, start: &str, end: char) -> Result<&'a str> {
    let (_, rest) = header.split_once(start).ok_or_else(damaged)?;
    rest.split(end).next().ok_or_else(damaged)
}

/// Reads an array. An array of one dimension is read as a column. The `line` of a row is its number, from 1.
pub fn parse(bytes: &[u8]) -> Result<Rows> {
    let (header, data) = split_header(bytes)?;
    let mut shape = Vec::new();
    for size in field(&header, "'shape':(", ')')?.split_terminator(',') {
        shape.push(size.parse::<usize>().map_err(|_| damaged())?);
    }
    let (height, width) = match shape[..] {
        [height] => (height, 1),
        [height, width] => (height, width),
        _ => bail!("the array must have one or two dimensions; reshape it"),
    };
    if height.max(1).saturating_mul(width.max(1)) > MAX_VALUES {
        bail!("{TOO_MANY}");
    }
    let dtype = Dtype::parse(field(&header, "'descr':'", '\'')?)?;
    let needed = height * width * dtype.bytes;
    if data.len() != needed {
        bail!(
            "the array has {} bytes of data where its shape needs {needed}; the file may be cut off",
            data.len()
        );
    }

    let is_by_column = header.contains("'fortran_order':True");
    let mut rows = Rows {
        has_floats: dtype.kind == Kind::Float,
        ..Rows::default()
    };
    for row in 0..height {
        for column in 0..width {
            let index = if is_by_column {
                column * height + row
            } else {
                row * width + column
            };
            let value = dtype.value(&data[index * dtype.bytes..][..dtype.bytes]);
            if value.is_nan() {
                bail!("element [{row}, {column}] is NaN; write 0 for an erased LLR");
            }
            rows.values.push(value);
        }
        rows.rows.push(Row {
            line: row as u32 + 1,
            length: width as u32,
            bracket: 0,
        });
    }
    Ok(rows)
}

//! Payloads from a file, and the bits that are sent for them.

use std::path::Path;

use files::rows::{self, Expect, Rows};
use files::{bail, text};
use serde::Serialize;

use crate::output::{bit_string, json};
use crate::{Design, Document, Error, Format, Result};

/// The most transmitted bits of all frames.
const MAX_BITS: u64 = 1 << 28;

/// The result of `polarsim encode`.
#[derive(Clone, Debug, Serialize)]
pub struct Encoded {
    name: String,
    frames: Vec<EncodedFrame>,
    #[serde(skip)]
    notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct EncodedFrame {
    frame: usize,
    payload: String,
    transmitted: String,
}

/// Refuses rows that are not each a payload, or one column of whole payloads.
fn check_shape(path: &Path, rows: &Rows, payload_bits: usize) -> Result<()> {
    if let Some((line, value)) = rows.each().find(|(_, value)| ![0.0, 1.0].contains(value)) {
        return Err(Error::at_line(
            path,
            line,
            format!("{value} is not a bit; write 0 or 1"),
        ));
    }
    let is_column =
        rows.rows.len() == rows.values.len() && rows.values.len().is_multiple_of(payload_bits);
    match rows
        .rows
        .iter()
        .find(|row| row.length as usize != payload_bits)
    {
        Some(row) if !is_column => {
            let message = format!(
                "this payload has {} bits, and the code takes {payload_bits}; mend it, keeping its leading zeros and leaving out any CRC",
                row.length
            );
            Err(Error::at_line(path, row.line, message))
        }
        _ => Ok(()),
    }
}

impl Encoded {
    /// Encodes a file that has a string of 0 and 1 on each line.
    pub fn new(design: &Design, payloads: &Path) -> Result<Self> {
        let code = design.code()?;
        let payload_bits = code.payload_bits() as usize;
        if payload_bits == 0 {
            bail!("every bit of this code is frozen, so it carries no payload");
        }
        let in_file = |error: Error| error.within(payloads.display());
        let rows = rows::parse(payloads, &text::read_text(payloads)?, Expect::Bits)
            .map_err(|error| in_file(error.into()))?;
        check_shape(payloads, &rows, payload_bits)?;
        let count = (rows.values.len() / payload_bits) as u64;
        if count == 0
            || count.saturating_mul(code.transmitted_bits().max(code.length().get())) > MAX_BITS
        {
            return Err(in_file(Error::new(
                "give at least one payload, and few enough for 2^28 bits in all",
            )));
        }

        let mut frames = Vec::new();
        for (frame, values) in (1..).zip(rows.values.chunks(payload_bits)) {
            let payload: Vec<u8> = values.iter().map(|&value| value as u8).collect();
            let transmitted = code
                .transmit(&payload, design.is_systematic())
                .map_err(|invalid| design.explain(invalid))?;
            frames.push(EncodedFrame {
                frame,
                payload: bit_string(&payload),
                transmitted: bit_string(&transmitted),
            });
            tracing::trace!(target: "progress", done = frame, total = count);
        }
        Ok(Self {
            name: design.name().into(),
            frames,
            notes: rows.notes,
        })
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Document for Encoded {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(self
                .frames
                .iter()
                .flat_map(|frame| [&frame.transmitted, "\n"])
                .collect()),
            Format::Json => json(self),
            _ => bail!("this result is text or json"),
        }
    }
}

//! Payloads from a file, and the bits that are sent for them.

use std::path::Path;

use files::rows::{self, Expect, Rows};
use files::{Stop, bail, text};
use serde::Serialize;

use crate::io::{bit_string, json};
use crate::{Design, Document, Error, Format, Result};

/// The most bits that one call may encode, summed over all its frames.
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

/// Refuses a file unless it holds only bits, either as one payload in each row or as one column of whole
/// payloads.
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

impl Design {
    /// Encodes whole payloads into the bits that are sent, with any CRC, interleavers and rate matching. The
    /// frames follow each other in both the input and the result.
    pub fn encode(&self, payloads: &[u8]) -> Result<Vec<u8>> {
        let code = self.code()?;
        let payload_bits = carried_bits(self)?;
        if !payloads.len().is_multiple_of(payload_bits) {
            bail!(
                "{} bits are given, and a payload has {payload_bits}; give whole payloads, without their CRC",
                payloads.len()
            );
        }
        if let Some(index) = payloads.iter().position(|&bit| bit > 1) {
            bail!(
                "bit {} of payload {} is neither 0 nor 1; give bits",
                index % payload_bits,
                index / payload_bits + 1
            );
        }
        check_count(self, payloads.len() / payload_bits)?;
        let mut transmitted = Vec::new();
        for payload in payloads.chunks(payload_bits) {
            Stop::check()?;
            let bits = code.transmit(payload, self.is_systematic());
            transmitted.extend(bits.map_err(|invalid| self.explain(invalid))?);
        }
        Ok(transmitted)
    }
}

/// The number of bits in a payload. A code that carries no payload is an error.
fn carried_bits(design: &Design) -> Result<usize> {
    match design.code()?.payload_bits() {
        0 => bail!("every bit of this code is frozen, so it carries no payload"),
        bits => Ok(bits as usize),
    }
}

fn check_count(design: &Design, payloads: usize) -> Result<()> {
    let frame_bits = design.transmitted_bits().max(design.length().get());
    if (payloads as u64).saturating_mul(frame_bits) > MAX_BITS {
        bail!("give few enough payloads for 2^28 bits in all");
    }
    Ok(())
}

impl Encoded {
    /// Encodes a file that has a string of 0 and 1 on each line.
    pub fn new(design: &Design, payloads: &Path) -> Result<Self> {
        let payload_bits = carried_bits(design)?;
        let in_file = |error: Error| error.within(payloads.display());
        let rows = rows::parse(payloads, &text::read_text(payloads)?, Expect::Bits)
            .map_err(|error| in_file(error.into()))?;
        check_shape(payloads, &rows, payload_bits)?;
        let count = rows.values.len() / payload_bits;
        if count == 0 {
            return Err(in_file(Error::new("give at least one payload")));
        }
        check_count(design, count).map_err(in_file)?;

        let mut frames = Vec::new();
        for (frame, values) in (1..).zip(rows.values.chunks(payload_bits)) {
            let payload: Vec<u8> = values.iter().map(|&value| value as u8).collect();
            let transmitted = design.encode(&payload)?;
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

    /// Warnings about how the file was read.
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

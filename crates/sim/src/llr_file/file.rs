//! An LLR file, read and quantised.

use std::path::Path;

use files::{bail, text};
use polar_core::bit_reverse;

use super::misreading::other_order_fits_better;
use super::options::LlrOptions;
use super::quantise::{note_on_saturation, note_on_scale, quantise, scale};
use super::read::{Numbers, numbers};
use super::shape::{FrameSize, from_columns, from_rows, note_on_labels};
use crate::{Design, Result};

/// Frames that are ready for the channel memory.
#[derive(Clone, Debug)]
pub struct LlrFile {
    values: Vec<f64>,
    length: usize,
    saturated: u64,
    notes: Vec<String>,
}

impl LlrFile {
    /// Reads text, `.npy` or a memory image.
    pub fn read(path: &Path, design: &Design, options: LlrOptions) -> Result<Self> {
        let reader = Reader {
            path,
            bytes: &text::read_bytes(path)?,
            design,
        };
        reader
            .read(options)
            .map_err(|error| error.within(path.display()))
    }

    /// The frames, in natural order.
    pub fn frames(&self) -> std::slice::Chunks<'_, f64> {
        self.values.chunks(self.length)
    }

    /// The same file with only `count` frames from index `first`, if it has them.
    pub fn part(&self, first: usize, count: usize) -> Option<Self> {
        let values: Vec<f64> = self
            .frames()
            .skip(first)
            .take(count)
            .flatten()
            .copied()
            .collect();
        let is_whole = count > 0 && values.len() / self.length == count;
        is_whole.then(|| Self {
            values,
            notes: self.notes.clone(),
            ..*self
        })
    }

    /// How many LLRs were clipped to the channel range.
    pub fn saturated(&self) -> u64 {
        self.saturated
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

struct Reader<'a> {
    path: &'a Path,
    bytes: &'a [u8],
    design: &'a Design,
}

impl Reader<'_> {
    fn read(&self, options: LlrOptions) -> Result<LlrFile> {
        let numbers = self.numbers(options)?;
        let states_order = numbers.is_stamped;
        let mut file = self.frames(numbers)?;
        if !states_order && other_order_fits_better(&file.values, &self.design.frozen()?) {
            let with = if options.packing.bit_reversed {
                "without"
            } else {
                "with"
            };
            file.notes.push(format!(
                "{}: the frames fit the frozen bits far better {with} --llr-bit-reversed",
                self.path.display()
            ));
        }
        Ok(file)
    }

    fn numbers(&self, options: LlrOptions) -> Result<Numbers> {
        let length = self.design.length().listed()?;
        numbers(
            self.path,
            self.bytes,
            length,
            self.design.fixed_point(),
            options,
        )
    }

    fn frames(
        &self,
        Numbers {
            mut rows, options, ..
        }: Numbers,
    ) -> Result<LlrFile> {
        let length = self.design.length().listed()?;
        let fixed = self.design.fixed_point();
        if rows.values.is_empty() {
            bail!("the file has no LLRs; write a frame of {length} on each line");
        }
        let mut notes = std::mem::take(&mut rows.notes);
        let mut note = |note: Option<String>| {
            notes.extend(note.map(|note| format!("{}: {note}", self.path.display())))
        };
        let has_floats = rows.has_floats;
        let mut values = if options.columns {
            from_columns(rows, length)?
        } else {
            let transmitted = self
                .design
                .rate_matching()
                .map(|matching| matching.transmitted_bits as usize);
            from_rows(
                self.path,
                rows,
                FrameSize {
                    length,
                    transmitted,
                },
            )?
        };
        note(note_on_labels(&values, length));
        if let Some(fixed) = fixed
            && options.scale.is_none()
        {
            note(note_on_scale(&values, length, has_floats, fixed));
        }

        let sign = if options.negated { -1.0 } else { 1.0 };
        let scale = sign * scale(&values, fixed, options.scale)?;
        let saturated = quantise(&mut values, scale, fixed);
        note(note_on_saturation(saturated, values.len(), fixed));
        if options.packing.bit_reversed {
            for frame in values.chunks_mut(length) {
                bit_reverse(frame);
            }
        }
        Ok(LlrFile {
            values,
            length,
            saturated,
            notes,
        })
    }
}

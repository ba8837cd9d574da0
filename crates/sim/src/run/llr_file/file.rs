//! An LLR file, read and quantised.

use std::path::Path;

use files::{bail, text};
use polar_core::bit_reverse;

use super::misreading::other_order_fits_better;
use super::options::LlrOptions;
use super::quantise::{note_on_minus_zero, note_on_saturation, note_on_scale, quantise, scale};
use super::read::{Numbers, numbers};
use super::shape::{FrameSize, drop_other_frames, from_columns, from_rows, note_on_labels};
use crate::{Design, Result};

/// Frames that are ready for the channel memory.
#[derive(Clone, Debug)]
pub struct LlrFile {
    /// The LLRs of all frames, one frame after the other.
    pub(super) values: Vec<f64>,
    pub(super) length: usize,
    pub(super) saturated: u64,
    pub(super) notes: Vec<String>,
    /// The number of LLRs on each line of the file, if it may hold frames of other codes too.
    pub(super) line_lengths: Vec<u32>,
}

impl LlrFile {
    /// Reads an LLR file, which may be text, `.npy` or a memory image.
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

    /// Wraps one frame whose LLRs are already as the channel memory holds them.
    pub fn of_frame(llrs: &[f64]) -> Self {
        Self {
            values: llrs.into(),
            length: llrs.len().max(1),
            saturated: 0,
            notes: Vec::new(),
            line_lengths: Vec::new(),
        }
    }

    /// The LLRs of each frame, in natural order. Each segment counts as a frame.
    pub fn frames(&self) -> std::slice::Chunks<'_, f64> {
        self.values.chunks(self.length)
    }

    /// A copy that holds only `count` frames from index `first` on, or `None` if the file lacks any of them.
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
            line_lengths: Vec::new(),
            ..*self
        })
    }

    /// How many LLRs were clipped to the channel range.
    pub fn saturated(&self) -> u64 {
        self.saturated
    }

    /// The number of LLRs on each line of the file, with the lines that `other_lengths` has skipped.
    pub fn line_lengths(&self) -> &[u32] {
        &self.line_lengths
    }

    /// Warnings about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Turns the bytes of an LLR file into frames for one design.
struct Reader<'a> {
    path: &'a Path,
    bytes: &'a [u8],
    design: &'a Design,
}

impl Reader<'_> {
    fn read(&self, options: LlrOptions) -> Result<LlrFile> {
        if options.received && options.packing.bit_reversed {
            bail!("received LLRs are in the order sent; leave --llr-bit-reversed out");
        }
        let numbers = self.numbers(options)?;
        let states_order = numbers.is_stamped || options.received;
        let mut file = self.frames(numbers)?;
        let with = |is_given| if is_given { "without" } else { "with" };
        let mut note = None;
        if !states_order && other_order_fits_better(&file.values, &self.design.frozen()?) {
            let with = with(options.packing.bit_reversed);
            note = Some(format!(
                "the frames fit the frozen bits far better {with} --llr-bit-reversed"
            ));
        } else if self.other_sign_fits_crc(&file, options)? {
            let with = with(options.negated);
            note = Some(format!(
                "the frames fail their CRC, and pass it with the opposite sign; read them {with} --llr-negated"
            ));
        }
        file.notes
            .extend(note.map(|note| format!("{}: {note}", self.path.display())));
        Ok(file)
    }

    /// The fraction of a file's first 16 frames that decode with the right CRC.
    fn share_with_right_crc(&self, file: &LlrFile) -> Result<f64> {
        let mut machine = self.design.machine()?;
        let tried = file.frames().take(16);
        let count = tried.len();
        let mut right = 0;
        for llrs in tried {
            machine.decode(llrs, None)?;
            right += u32::from(machine.crc_passed() == Some(true));
        }
        Ok(f64::from(right) / count as f64)
    }

    /// Whether far more frames decode with the right CRC when every LLR is negated. A short CRC is right by
    /// chance now and then, so this compares fractions of the frames.
    fn other_sign_fits_crc(&self, file: &LlrFile, mut options: LlrOptions) -> Result<bool> {
        let has_crc = self
            .design
            .code()?
            .outer()
            .is_some_and(|outer| outer.has_crc());
        if !has_crc {
            return Ok(false);
        }
        let share = self.share_with_right_crc(file)?;
        if share > 0.4 {
            return Ok(false);
        }
        options.negated = !options.negated;
        let negated_file = self.frames(self.numbers(options)?)?;
        let negated_share = self.share_with_right_crc(&negated_file)?;
        Ok(negated_share >= share + 0.5)
    }

    fn size(&self, options: LlrOptions) -> Result<FrameSize> {
        Ok(FrameSize {
            mother: self.design.length().listed()?,
            transmitted: self.design.transmitted_bits() as usize,
            is_received: options.received,
        })
    }

    /// Undoes the rate matching of frames of `length` received LLRs, which gives N LLRs for each segment.
    /// Shortened bits are left as NaN.
    fn recovered(&self, values: &[f64], length: usize) -> Result<Vec<f64>> {
        let mut recovered = Vec::new();
        for frame in values.chunks(length) {
            recovered.extend(self.design.code()?.recover(frame, f64::NAN)?);
        }
        Ok(recovered)
    }

    fn numbers(&self, options: LlrOptions) -> Result<Numbers> {
        let length = self.size(options)?.length();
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
        let size = self.size(options)?;
        let length = size.length();
        let fixed = self.design.fixed_point();
        let mut line_lengths = Vec::new();
        if options.other_lengths != 0 {
            line_lengths.extend(rows.rows.iter().map(|row| row.length));
        }
        drop_other_frames(&mut rows, options.other_lengths & !(length as u64));
        if rows.values.is_empty() {
            bail!("the file has no LLRs; write a frame of {length} on each line");
        }
        let mut notes = std::mem::take(&mut rows.notes);
        let mut note = |note: Option<String>| {
            notes.extend(note.map(|note| format!("{}: {note}", self.path.display())))
        };
        let has_floats = rows.has_floats;
        let mut values = if options.columns {
            from_columns(rows, size)?
        } else {
            from_rows(self.path, rows, size)?
        };
        note(note_on_labels(&values, length));
        note(note_on_minus_zero(&values, fixed));
        if let Some(fixed) = fixed
            && options.scale.is_none()
        {
            note(note_on_scale(&values, length, has_floats, fixed));
        }

        let sign = if options.negated { -1.0 } else { 1.0 };
        let scale = sign * scale(monte_carlo::Numbers::F64(&values), fixed, options.scale)?;
        if options.received {
            values = self.recovered(&values, length)?;
        }
        let saturated = quantise(&mut values, scale, fixed);
        note(note_on_saturation(saturated, values.len(), fixed));
        if options.packing.bit_reversed {
            for frame in values.chunks_mut(length) {
                bit_reverse(frame);
            }
        }
        Ok(LlrFile {
            values,
            length: size.mother,
            saturated,
            notes,
            line_lengths,
        })
    }
}

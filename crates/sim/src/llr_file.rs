//! Frames of channel LLRs from a file.

use std::path::Path;

use polar_core::{FLOAT_LIMIT, bit_reverse};

use crate::{Design, Error, Result};
use files::bail;
use files::rows::{self, Expect, Rows};
use files::words::Packing;
use files::words::{self, Layout, Width};
use files::{npy, text};

/// What the numbers in a file mean to a fixed-point decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LlrScale {
    /// Real LLRs, still to be quantised.
    Real,
    /// Steps of the fixed-point format.
    Quantised,
}

/// What a file does not say about itself.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LlrOptions {
    /// Whether a positive number means bit 1.
    pub negated: bool,
    /// Whether each column is a frame.
    pub columns: bool,
    /// By default a file of whole numbers is quantised, and any other is real.
    pub scale: Option<LlrScale>,
    /// The radix of a memory image whose name does not give it.
    pub radix: Option<u32>,
    /// The width of an LLR in a memory image. By default it is what the file shows, or else
    /// `channel_bits`.
    pub item_bits: Option<u32>,
    /// The packing of a memory image, and the order of any file.
    pub packing: Packing,
}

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
        Self::parse(path, &text::read_bytes(path)?, design, options)
            .map_err(|error| error.within(path.display()))
    }

    fn parse(path: &Path, bytes: &[u8], design: &Design, mut options: LlrOptions) -> Result<Self> {
        let length = design.length().listed()?;
        let fixed = design.fixed_point();
        let mut rows = if bytes.starts_with(npy::MAGIC) {
            npy::parse(bytes)?
        } else {
            let text = text::decode(path, bytes)?;
            let stamped = Layout::stamped(&text)?;
            if let Some(stamped) = stamped {
                if ![Packing::default(), stamped.packing].contains(&options.packing) {
                    bail!(
                        "the file states its own packing and order, which differ from the options; leave them out"
                    );
                }
                options.packing = stamped.packing;
            }
            if let Some(radix) = words::radix_of(path, &text, options.radix)? {
                let Some(fixed) = fixed else {
                    bail!("hex and binary words need a width; set `llr: Fixed(...)`")
                };
                let (layout, width) = match (stamped, options.item_bits) {
                    (Some(stamped), _) => (stamped, Width::Known),
                    (None, Some(bits)) => (Layout::signed(bits, options.packing)?, Width::Known),
                    (None, None) => (
                        Layout::signed(fixed.channel_bits().into(), options.packing)?,
                        Width::Expected,
                    ),
                };
                unpad(
                    words::parse(path, &text, radix, layout, width)?,
                    length,
                    layout.per_word(),
                )?
            } else {
                let mut of_words = options.packing;
                of_words.bit_reversed = false;
                if stamped.is_none() && of_words != Packing::default() {
                    bail!(
                        "packing options apply to hex and binary words; give the radix, or leave them out"
                    );
                }
                refuse_bare_binary(&text)?;
                rows::parse(path, &text, Expect::Frames(length))?
            }
        };
        let mut notes = std::mem::take(&mut rows.notes);
        let mut values = frames(path, rows, length, options.columns)?;
        if length >= 8 && values.len() > length && (0..length).all(|i| values[i] == i as f64) {
            notes.push(format!(
                "{}: the first frame is 0, 1, 2, …; remove it if it is a row of column numbers",
                path.display()
            ));
        }

        let whole = values
            .iter()
            .all(|value| value.is_infinite() || value.fract() == 0.0);
        let scale = match (fixed, options.scale) {
            (None, Some(_)) => {
                bail!("a scale has no effect on a floating-point decoder; leave it out")
            }
            (Some(_), Some(LlrScale::Quantised)) if !whole => {
                bail!("quantised LLRs are whole numbers, and these are not")
            }
            (Some(fixed), scale) if scale == Some(LlrScale::Real) || !whole => fixed.scale(),
            _ => 1.0,
        };
        let (least, most) = fixed
            .map(|fixed| fixed.channel_range())
            .map_or((-FLOAT_LIMIT, FLOAT_LIMIT), |(a, b)| (a.into(), b.into()));
        let mut saturated = 0;
        for value in &mut values {
            let scaled = *value * if options.negated { -scale } else { scale };
            let rounded = if fixed.is_some() {
                scaled.round()
            } else {
                scaled
            };
            *value = rounded.clamp(least, most) + 0.0;
            saturated += u64::from(*value != rounded);
        }
        if saturated > 0 {
            let range = if fixed.is_some() {
                format!("{least}..{most}")
            } else {
                format!("±{most:e}")
            };
            notes.push(format!(
                "{}: {saturated} of {} LLRs were saturated to {range}",
                path.display(),
                values.len()
            ));
        }
        if options.packing.bit_reversed {
            values.chunks_mut(length).for_each(bit_reverse);
        }
        Ok(Self {
            values,
            length,
            saturated,
            notes,
        })
    }

    /// The frames, in natural order.
    pub fn frames(&self) -> std::slice::Chunks<'_, f64> {
        self.values.chunks(self.length)
    }

    /// The same file with only `count` frames from index `first`, if it has them.
    pub fn part(&self, first: usize, count: usize) -> Option<Self> {
        let values = self
            .values
            .get(first.checked_mul(self.length)?..)?
            .get(..count.checked_mul(self.length)?)?;
        (count > 0).then(|| Self {
            values: values.into(),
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

/// `000101` would pass for a decimal number.
fn refuse_bare_binary(text: &str) -> Result<()> {
    let words = || {
        text.lines()
            .map(rows::content)
            .flat_map(str::split_whitespace)
    };
    if words().all(|word| word.bytes().all(|byte| byte.is_ascii_hexdigit()))
        && words().any(|word| word.len() > 1 && word.starts_with('0'))
        || words().next().is_some()
            && words().all(|word| word.len() > 3 && word.bytes().all(|byte| b"01".contains(&byte)))
    {
        bail!("these look like hex or binary words; give their radix with --llr-radix");
    }
    Ok(())
}

/// Regroups the words of an image as frames, without the padding of each frame's last word.
fn unpad(image: Rows, length: usize, per_word: usize) -> Result<Rows> {
    let padded = length.next_multiple_of(per_word);
    if !image.values.len().is_multiple_of(padded)
        || image
            .values
            .chunks(padded)
            .any(|frame| frame[length..].iter().any(|&pad| pad != 0.0))
    {
        bail!(
            "its {} words of {per_word} LLR(s) do not make whole frames of N = {length}; check the packing",
            image.rows.len()
        );
    }
    let values = image
        .values
        .chunks(padded)
        .flat_map(|frame| &frame[..length])
        .copied()
        .collect();
    let rows = image
        .rows
        .iter()
        .step_by(padded / per_word)
        .map(|&row| rows::Row {
            length: length as u32,
            ..row
        })
        .collect();
    Ok(Rows {
        values,
        rows,
        notes: image.notes,
    })
}

/// The values frame by frame, if the rows are frames, one column, or bracketed lists that wrap.
fn frames(
    path: &Path,
    Rows { values, rows, .. }: Rows,
    length: usize,
    columns: bool,
) -> Result<Vec<f64>> {
    if values.is_empty() {
        bail!("the file has no LLRs; write a frame of {length} on each line");
    }
    let width = rows[0].length as usize;
    let is_matrix = rows.iter().all(|row| row.length as usize == width);
    if columns {
        if !is_matrix || rows.len() != length {
            bail!(
                "a frame per column needs N = {length} rows of equal length, and there are {} rows",
                rows.len()
            );
        }
        return Ok((0..values.len())
            .map(|i| values[i % length * width + i / length])
            .collect());
    }
    if is_matrix && width == 1 && values.len().is_multiple_of(length) {
        return Ok(values);
    }
    for group in rows.chunk_by(|a, b| a.bracket != 0 && a.bracket == b.bracket) {
        let total: usize = group.iter().map(|row| row.length as usize).sum();
        if let Some(row) = group
            .iter()
            .find(|row| row.length as usize != length)
            .filter(|_| total != length)
        {
            let message = match (is_matrix, width) {
                (true, 1) => {
                    format!(
                        "the column has {} LLRs, which is no multiple of N = {length}",
                        values.len()
                    )
                }
                (true, _) if rows.len() == length => format!(
                    "the file has N = {length} rows of {width} LLRs; pass --llr-columns if each column is a frame, \
                     and remove any column of indices"
                ),
                _ => format!(
                    "this frame has {} LLRs, and N is {length}; mend the frame or code.length",
                    row.length
                ),
            };
            return Err(Error::at_line(path, row.line, message));
        }
    }
    Ok(values)
}

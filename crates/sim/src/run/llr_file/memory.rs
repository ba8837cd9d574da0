//! LLRs that a program holds in memory.

use files::bail;
use monte_carlo::{Numbers, Quantiser};

use super::file::LlrFile;
use super::options::LlrScale;
use super::quantise::{note_on_saturation, quantise, scale};
use crate::{Design, Result};

/// Whole frames of LLRs, one after the other. Their numbers mean what those of a file would.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Llrs<'a> {
    /// The LLRs of all the frames.
    pub numbers: Numbers<'a>,
    /// Whether a frame is the E LLRs in the order sent, and not the N of each segment in turn.
    pub received: bool,
    /// Whether the numbers are real or already quantised. By default they are quantised if all are whole. A
    /// floating-point design ignores this field.
    pub scale: Option<LlrScale>,
}

/// How a design interprets some [`Llrs`]: how they divide into frames, and the factor that scales them.
pub(crate) struct Meaning {
    pub(crate) frames: usize,
    pub(crate) frame_llrs: usize,
    scale: f64,
    pub(crate) notes: Vec<String>,
}

pub(crate) fn refuse_nan(numbers: Numbers, frame_llrs: usize) -> Result<()> {
    match numbers.reals().position(f64::is_nan) {
        Some(index) => bail!(
            "LLR {} of frame {} is NaN; give 0 where nothing is known",
            index % frame_llrs,
            index / frame_llrs + 1
        ),
        None => Ok(()),
    }
}

impl<'a> Llrs<'a> {
    /// Takes `numbers` as frames of N LLRs for each segment, with the default scale.
    pub fn new(numbers: Numbers<'a>) -> Self {
        Self {
            numbers,
            received: false,
            scale: None,
        }
    }

    fn frame_llrs(&self, design: &Design) -> Result<usize> {
        if self.received {
            return Ok(design.transmitted_bits() as usize);
        }
        Ok(design.length().listed()? * design.segments() as usize)
    }

    /// How many frames of `design` the LLRs make. A partial frame is an error.
    pub fn frames(&self, design: &Design) -> Result<usize> {
        let frame_llrs = self.frame_llrs(design)?;
        let count = self.numbers.count();
        if !count.is_multiple_of(frame_llrs) {
            bail!("{count} LLRs are given, and a frame has {frame_llrs}; give whole frames");
        }
        Ok(count / frame_llrs)
    }

    pub(crate) fn meaning(&self, design: &Design) -> Result<Meaning> {
        let frames = self.frames(design)?;
        let fixed = design.fixed_point();
        let scale = scale(self.numbers, fixed, fixed.and(self.scale))?;
        let real_scale = fixed.map_or(1.0, |fixed| fixed.scale());
        let mut notes = Vec::new();
        if self.scale.is_none() && self.numbers.are_floats() && frames > 0 && scale != real_scale {
            notes.push(format!(
                "every number is whole, so they are taken as already quantised; set the scale to real to multiply them by {real_scale}"
            ));
        }
        Ok(Meaning {
            frames,
            frame_llrs: self.frame_llrs(design)?,
            scale,
            notes,
        })
    }
}

impl Meaning {
    pub(crate) fn quantiser(&self, design: &Design) -> Quantiser {
        Quantiser::new(self.scale, design.fixed_point())
    }

    /// The frames of `llrs` as the channel memory gets them, and how many LLRs were clipped.
    pub(crate) fn quantised(&self, design: &Design, llrs: Llrs) -> Result<(Vec<f64>, u64)> {
        let mut values: Vec<f64> = llrs.numbers.reals().collect();
        if llrs.received {
            let code = design.code()?;
            let mut recovered = Vec::new();
            for frame in values.chunks(self.frame_llrs) {
                recovered.extend(code.recover(frame, f64::NAN)?);
            }
            values = recovered;
        }
        let saturated = quantise(&mut values, self.scale, design.fixed_point());
        Ok((values, saturated))
    }
}

impl LlrFile {
    /// Frames from memory, as if they had been read from a file.
    pub fn from_memory(design: &Design, llrs: Llrs) -> Result<Self> {
        let meaning = llrs.meaning(design)?;
        refuse_nan(llrs.numbers, meaning.frame_llrs)?;
        if meaning.frames == 0 {
            bail!("there are no LLRs; give a frame of {}", meaning.frame_llrs);
        }
        let (values, saturated) = meaning.quantised(design, llrs)?;
        let mut notes = meaning.notes;
        notes.extend(note_on_saturation(
            saturated,
            values.len(),
            design.fixed_point(),
        ));
        Ok(Self {
            values,
            length: design.length().listed()?,
            saturated,
            notes,
            line_lengths: Vec::new(),
        })
    }
}

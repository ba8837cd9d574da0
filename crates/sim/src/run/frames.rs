//! Where frames come from: a seed and a channel, or a file.

use files::{Stop, bail};
use monte_carlo::{FrameSource, MAX_FRAMES};
use polar_core::Channel;

use super::llr_file::LlrFile;
use crate::trace::Extent;
use crate::{Design, Result};

/// Random frames. Frame i is the same here as in `ber`, for the same seed and channel.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RandomFrames {
    /// The seed of the data and the noise.
    pub seed: u64,
    /// The number of the first frame, from 1.
    pub first: u64,
    /// The number of frames.
    pub count: u64,
    /// A channel to use in place of the config's.
    pub channel: Option<Channel>,
}

impl Default for RandomFrames {
    fn default() -> Self {
        Self {
            seed: 1,
            first: 1,
            count: 1,
            channel: None,
        }
    }
}

/// The frames to decode.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Frames {
    /// Random data through a channel.
    Random(RandomFrames),
    /// LLRs from a file.
    File(LlrFile),
}

/// Frames in memory, one after the other.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SentFrames {
    /// The payloads that were sent. The list is empty if they are not known, or if the frames are not meant
    /// for the decoder.
    pub payloads: Vec<u8>,
    /// The LLRs that the channel memory gets, N for each segment.
    pub llrs: Vec<f64>,
}

impl Frames {
    /// The frames that a run of `design` would decode.
    pub fn in_memory(&self, design: &Design) -> Result<SentFrames> {
        let filler_bits = design.code()?.filler_bits() as usize;
        let mut drawn = SentFrames::default();
        for frame in self.iter(design)? {
            Stop::check()?;
            let is_first_segment = (frame.number - 1).is_multiple_of(design.segments());
            let skipped = if is_first_segment { filler_bits } else { 0 };
            drawn
                .payloads
                .extend(frame.sent.iter().flatten().skip(skipped));
            drawn.llrs.extend(frame.llrs);
        }
        Ok(drawn)
    }
}

/// The input of one decode. In a code with two segments, each segment is a `Frame` with its own number.
pub(crate) struct Frame {
    pub(crate) number: u64,
    pub(crate) llrs: Vec<f64>,
    /// The payload that was sent, if it is known.
    pub(crate) sent: Option<Vec<u8>>,
    /// All N bits of u that were sent, if they are known.
    pub(crate) sent_u: Option<Vec<u8>>,
}

impl Frames {
    /// How many decodes these frames take, at one for each segment.
    pub(crate) fn count(&self, design: &Design) -> u64 {
        match self {
            Self::Random(random) => random.count.saturating_mul(design.segments()),
            Self::File(file) => file.frames().len() as u64,
        }
    }

    /// The least size that a trace of these frames can have.
    pub(crate) fn extent(&self, design: &Design) -> Result<Extent> {
        let first = match self {
            Self::Random(random) => {
                random.first.min(MAX_FRAMES).saturating_sub(1) * design.segments() + 1
            }
            Self::File(_) => 1,
        };
        Ok(Extent {
            frames: first..=(first + self.count(design).min(MAX_FRAMES)).saturating_sub(1),
            frame_cycles: design.least_cycles()?,
        })
    }

    /// The frames in order. A run holds all their decoded bits, so their number is limited.
    pub(crate) fn iter<'a>(
        &'a self,
        design: &'a Design,
    ) -> Result<Box<dyn Iterator<Item = Frame> + 'a>> {
        let &RandomFrames {
            seed,
            first,
            count,
            channel,
        } = match self {
            Self::Random(random) => random,
            Self::File(file) => {
                return Ok(Box::new((1..).zip(file.frames()).map(|(number, llrs)| {
                    Frame {
                        number,
                        llrs: llrs.into(),
                        sent: None,
                        sent_u: None,
                    }
                })));
            }
        };
        let length = design
            .length()
            .listed()
            .map_err(|invalid| design.explain(invalid))?;
        let segments = design.segments();
        let most = ((1 << 27) / length as u64 / segments).min(1 << 20);
        if !(1..=most).contains(&count) || !(1..=MAX_FRAMES).contains(&first) {
            bail!(
                "frames count from 1, and at this length a run takes 1 to {most} of them; `ber` takes more"
            );
        }
        let channel = channel.unwrap_or(design.channel());
        let mut source = FrameSource::new(design.setup()?, channel, seed)
            .map_err(|invalid| crate::Error::new(invalid.message))?;
        let is_addressed = design.source().traffic().is_own();
        let indices = (first - 1) * segments..(first - 1 + count) * segments;
        Ok(Box::new(indices.map(move |index| {
            let frame = source.frame(index);
            Frame {
                number: index + 1,
                llrs: frame.llrs,
                sent: is_addressed.then_some(frame.bits),
                sent_u: is_addressed.then_some(frame.u),
            }
        })))
    }
}

//! Where frames come from: a seed and a channel, or a file.

use polar_core::{Channel, encode};

use crate::alias::Scalar;
use crate::files::LlrFile;
use crate::lanes::unpack;
use crate::noise::Receiver;
use crate::random::{Lanes, Stream};
use crate::{Design, Result};
use files::bail;

/// Data is drawn for so many frames at once, a frame to a bit of a word.
pub(crate) const BLOCK: u64 = 64;
/// Frame numbers stay exact as JSON numbers.
pub(crate) const MAX_FRAMES: u64 = 1_000_000_000_000_000;

/// Random frames. Frame i is the same here as in `ber`, for the same seed and channel.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RandomFrames {
    /// The seed.
    pub seed: u64,
    /// The number of the first frame, from 1.
    pub first: u64,
    /// How many.
    pub count: u64,
    /// The channel, in place of the config's.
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

pub(crate) struct Frame {
    pub(crate) number: u64,
    pub(crate) llrs: Vec<f64>,
    /// The information bits, if they are known.
    pub(crate) sent: Option<Vec<u8>>,
}

/// A block of random codewords. They are uniform over the code, so they serve for systematic codes too.
#[inline(always)]
pub(crate) fn codewords(seed: u64, block: u64, information: &[u32], words: &mut [u64]) {
    let (mut random, mut drawn) = (Lanes::<8>::new(seed, Stream::Data, 8 * block), [0; 8]);
    words.fill(0);
    for positions in information.chunks(8) {
        random.fill(&mut drawn);
        positions
            .iter()
            .zip(drawn)
            .for_each(|(&position, word)| words[position as usize] = word);
    }
    encode(words);
}

impl Design {
    /// The indices of the information bits.
    pub(crate) fn information_set(&self) -> Result<Vec<u32>> {
        Ok((0..)
            .zip(self.frozen()?)
            .filter(|(_, frozen)| !frozen)
            .map(|(i, _)| i)
            .collect())
    }
}

impl Frames {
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
                    }
                })));
            }
        };
        let (information, length) = (design.information_set()?, design.length().get() as usize);
        let most = ((1 << 27) / length as u64).min(1 << 20);
        if !(1..=most).contains(&count) || !(1..=MAX_FRAMES).contains(&first) {
            bail!(
                "frames count from 1, and at this length a run takes 1 to {most} of them; `ber` takes more"
            );
        }
        let receiver = Receiver::<f64>::new(design, channel.unwrap_or(design.channel()))?;
        let mut words = vec![0; length];
        Ok(Box::new((first - 1..first - 1 + count).map(move |index| {
            if index % BLOCK == 0 || index == first - 1 {
                codewords(seed, index / BLOCK, &information, &mut words);
            }
            let lane = (index % BLOCK) as usize;
            let mut bits: Vec<u8> = words
                .iter()
                .map(|&word| unpack::<8>(word, lane)[lane % 8])
                .collect();
            let mut llrs = vec![0.0; length];
            receiver.receive::<1>(
                Scalar,
                seed,
                index,
                |position| [bits[position]],
                llrs.as_chunks_mut().0,
            );
            if !design.is_systematic() {
                encode(&mut bits);
            }
            Frame {
                number: index + 1,
                llrs,
                sent: Some(information.iter().map(|&i| bits[i as usize]).collect()),
            }
        })))
    }
}

//! The SIMD decoders, for frames that the caller has.

use polar_core::{Awgn, Channel, Invalid};

use crate::decoders::{Given, LaneKernel, Outcome, lane_kernel};
use crate::frames::{Flaws, Numbers, Quantiser};
use crate::measure::check_length;
use crate::setup::{Sent, Setup};
use crate::simd::{BLOCK, Isa};

/// Decodes up to [`Self::FRAMES`] frames at once. Each segment counts as a frame.
pub struct BlockDecoder {
    kernel: Box<dyn LaneKernel>,
    length: usize,
    information: Vec<u32>,
    outcomes: Vec<Outcome>,
}

impl Clone for BlockDecoder {
    fn clone(&self) -> Self {
        Self {
            kernel: self.kernel.duplicate_lanes(),
            length: self.length,
            information: self.information.clone(),
            outcomes: Vec::new(),
        }
    }
}

impl BlockDecoder {
    /// The most frames that one call decodes.
    pub const FRAMES: usize = BLOCK as usize;

    /// Builds the decoder, or returns `None` if the list or the code is too long for SIMD lanes.
    /// `isa` must be one of [`Isa::available`].
    pub fn new(mut setup: Setup, isa: Option<Isa>) -> Result<Option<Self>, Invalid> {
        if setup.core.architecture.paths() > Self::FRAMES
            || check_length(setup.code.length()).is_err()
        {
            return Ok(None);
        }
        // A kernel can also draw frames, which this one never does.
        setup.sent = Sent::Own;
        let channel = Channel::Awgn(Awgn::Sigma(1.0));
        let isa = isa.unwrap_or_else(Isa::fastest);
        let kernel = lane_kernel(setup, channel, isa)?;
        Ok(Some(Self {
            kernel,
            length: setup.code.length().get() as usize,
            information: setup.information_set()?,
            outcomes: Vec::new(),
        }))
    }

    /// Fills `bits` with the K information bits of each frame of `numbers`.
    pub fn decode(&mut self, numbers: Numbers, quantiser: Quantiser, bits: &mut [u8]) -> Flaws {
        self.outcomes
            .resize(numbers.count() / self.length, Outcome::default());
        self.kernel.decode_given(Given {
            numbers,
            quantiser,
            positions: &self.information,
            bits,
            outcomes: &mut self.outcomes,
        })
    }

    /// Whether a frame of the last call had the right CRC. This means something only if the code has a CRC.
    pub fn crc_passed(&self, frame: usize) -> bool {
        self.outcomes[frame].crc_passed
    }

    /// The cycles of a frame of the last call. They are counted only if there is a list or an outer code.
    pub fn cycles(&self, frame: usize) -> u64 {
        self.outcomes[frame].cycles
    }
}

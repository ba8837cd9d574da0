//! The interface of the decoders: what a measurement needs of them, and what a caller who brings
//! frames needs.

use polar_core::{Channel, Invalid};

use crate::frames::{Flaws, Numbers, Quantiser};
use crate::setup::Setup;
use crate::simd::Isa;

/// The result of decoding one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// The frame's number, from 1.
    pub(crate) frame: u64,
    /// The number of wrong bits in the payload. A frame without an output counts at least one.
    pub(crate) bit_errors: u32,
    pub(crate) crc_passed: bool,
    pub(crate) cycles: u64,
}

/// Sends, decodes and checks blocks of frames. Each thread has its own.
pub(crate) trait Kernel<'a>: Send {
    /// Runs one block, and appends its outcomes in order. With a list or an outer code every frame
    /// has an outcome, and otherwise only the frames that fail have one.
    fn block(&mut self, seed: u64, block: u64, outcomes: &mut Vec<Outcome>);
    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a>;
}

/// Up to a block of a caller's frames, and room for what they decode to.
pub(crate) struct Given<'a> {
    pub(crate) numbers: Numbers<'a>,
    pub(crate) quantiser: Quantiser,
    /// The positions of the bits that are wanted.
    pub(crate) positions: &'a [u32],
    /// Room for the wanted bits, for each frame in turn.
    pub(crate) bits: &'a mut [u8],
    /// Room for each frame's outcome. Only a kernel with a list or an outer code fills it in.
    pub(crate) outcomes: &'a mut [Outcome],
}

/// A kernel that decodes in SIMD lanes. It borrows nothing, so it is a [`Kernel`] for every lifetime.
pub(crate) trait LaneKernel: for<'a> Kernel<'a> + Sync {
    fn decode_given(&mut self, given: Given) -> Flaws;
    fn duplicate_lanes(&self) -> Box<dyn LaneKernel>;
}

/// A kernel that has just been built, or why the design has none.
pub(crate) type NewKernel = Result<Box<dyn LaneKernel>, Invalid>;

/// All that a kernel is built from, apart from its arithmetic.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub(crate) setup: Setup<'a>,
    pub(crate) channel: Channel,
    pub(crate) isa: Isa,
}

//! What a measurement needs of a decoder, and what a caller with frames of their own does.

use polar_core::Invalid;

use crate::frames::Numbers;
use crate::frames::{Flaws, Quantiser};

/// How one frame went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// Its number, from 1.
    pub(crate) frame: u64,
    /// In its payload. A frame without an output has at least one.
    pub(crate) bit_errors: u32,
    pub(crate) crc_passed: bool,
    pub(crate) cycles: u64,
}

/// Sends, decodes and checks blocks of frames. Each thread has its own.
pub(crate) trait Kernel<'a>: Send {
    /// Appends outcomes in order: every frame's for a list or an outer code, and else only those of failures.
    fn block(&mut self, seed: u64, block: u64, outcomes: &mut Vec<Outcome>);
    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a>;
}

/// Up to a block of a caller's frames, and room for what they decode to.
pub(crate) struct Given<'a> {
    pub(crate) numbers: Numbers<'a>,
    pub(crate) quantiser: Quantiser,
    /// Of the bits that are wanted.
    pub(crate) positions: &'a [u32],
    /// Those bits, for each frame in turn.
    pub(crate) bits: &'a mut [u8],
    /// One for each frame. Only a kernel with a list or an outer code sets them.
    pub(crate) outcomes: &'a mut [Outcome],
}

/// A kernel that decodes in SIMD lanes. It borrows nothing, so it is a [`Kernel`] for every lifetime.
pub(crate) trait LaneKernel: for<'a> Kernel<'a> + Sync {
    fn decode_given(&mut self, given: Given) -> Flaws;
    fn duplicate_lanes(&self) -> Box<dyn LaneKernel>;
}

/// A kernel that has just been built, or why the design has none.
pub(crate) type NewKernel = Result<Box<dyn LaneKernel>, Invalid>;

//! Decoders that give the bits of the machine for a whole block of frames at once.

mod choice;
mod flat;
mod kernel;
mod paths;
mod plain;
mod stepped;
mod whole_frames;

pub(crate) use choice::lane_kernel;
pub(crate) use kernel::{Given, Kernel, LaneKernel, Outcome};
pub(crate) use stepped::Stepped;
pub(crate) use whole_frames::WholeFrames;

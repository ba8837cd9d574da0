//! Error rates by Monte Carlo: random frames, the SIMD decoders, error counts and their intervals.
//!
//! Frames are numbered, and each depends on the seed and its number alone. A point ends at the very
//! frame that reaches a limit, so its counts do not depend on threads, shards or interruptions.
//!
//! This crate serves polarsim's other crates. Programs should use what `sim` offers.

mod alias;
mod block_decoder;
mod cycles;
mod flat;
mod frames;
mod isa;
mod kernel;
mod lanes;
mod limits;
mod measurement;
mod noise;
mod numbers;
mod paths;
mod permute;
mod plain;
mod point;
mod quantiser;
mod random;
mod rows;
mod setup;
mod stepped;
mod transpose;
mod whole_frames;

pub use block_decoder::BlockDecoder;
pub use cycles::Cycles;
pub use frames::{FrameSource, SentFrame};
pub use isa::Isa;
pub use limits::{LISTED, Limits, MAX_FRAMES, Share};
pub use measurement::{Measurement, check_length};
pub use noise::CERTAIN;
pub use numbers::Numbers;
pub use point::Point;
pub use quantiser::{Flaws, Quantiser};
pub use setup::{Sent, Setup};

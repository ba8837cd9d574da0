//! Error rates by Monte Carlo: random frames, the SIMD decoders, error counts and their intervals.
//!
//! Frames are numbered, and each depends on the seed and its number alone. A point ends at the very
//! frame that reaches a limit, so its counts do not depend on threads, shards or interruptions.
//!
//! This crate serves polarsim's other crates. Programs should use what `sim` offers.

mod block_decoder;
mod decoders;
mod frames;
mod measure;
mod setup;
mod simd;

pub use block_decoder::BlockDecoder;
pub use frames::{CERTAIN, Flaws, FrameSource, Numbers, Quantiser, SentFrame};
pub use measure::{Cycles, LISTED, Limits, MAX_FRAMES, Measurement, Point, Share, check_length};
pub use setup::{Sent, Setup};
pub use simd::Isa;

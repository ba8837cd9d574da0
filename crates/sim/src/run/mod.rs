//! Frames through one design: where they come from, and what they decode to.

mod decoder;
mod encoded;
mod frame_result;
mod frames;
mod llr_file;
mod overflows;
mod page_run;
mod stepped;
mod vectors;

pub use decoder::{Decoded, Decoder};
pub use encoded::Encoded;
pub use frame_result::FrameResult;
pub use frames::{Frames, RandomFrames, SentFrames};
pub use llr_file::{LlrFile, LlrOptions, LlrScale, Llrs};
pub use stepped::Run;
pub use vectors::{VectorOptions, vectors};

//! Channel LLRs for the decoders: those of random frames, and those that a caller brings.

mod noise;
mod numbers;
mod quantiser;
mod source;
mod transpose;

pub use noise::CERTAIN;
pub(crate) use noise::{Lane, Receiver};
pub use numbers::Numbers;
pub use quantiser::{Flaws, Quantiser};
pub(crate) use source::Sender;
pub use source::{FrameSource, SentFrame};
pub(crate) use transpose::{Load, rows_to_frames};

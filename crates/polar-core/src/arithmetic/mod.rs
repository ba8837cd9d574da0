//! The one definition of f, g, the hard decision and quantisation.

mod choice;
mod fixed;
mod float;
mod format;
mod llr;
mod pe;
mod sign_magnitude;
mod stage_bits;
mod written;

pub use choice::DecoderBuilder;
pub use fixed::{Clipping, FixedPoint};
pub use float::{Exact, FLOAT_LIMIT, MinSum};
pub use format::{EqualG, HalveG, LlrFormat, Overflow, SignMagnitude};
pub use llr::{Llr, Tie};
pub use pe::Arithmetic;
pub use sign_magnitude::{SignMagnitudePe, Signed};
pub use stage_bits::StageBits;

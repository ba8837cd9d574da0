//! Operations on many frames at once, and the choice of the instruction set that runs them.

mod alias;
mod isa;
mod lanes;
mod permute;
mod random;
pub(crate) mod rows;

pub(crate) use alias::{Discrete, Outcome, RestKey, Shuffle};
pub use isa::Isa;
pub(crate) use isa::Work;
pub(crate) use lanes::{BLOCK, Row, Rows, bit_of_lane, lanes, pack, unpack};
pub(crate) use permute::{Eight, Permute, Reach, Scalar, gather};
pub(crate) use random::{Lanes, Stream, normal_pair};

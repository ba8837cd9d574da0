//! A code: its frozen bits, its outer code, and the way of a frame from payload to transmitted bits.

mod crc;
mod encoder;
mod order;
mod outer;
mod polar;
mod rate_matching;
mod thresholds;
mod transmission;

pub use crc::Crc;
pub use encoder::{encode, encode_systematic};
pub use order::{Suspicion, bit_reverse, breaks_order_badly, order_breaks, suspect};
pub(crate) use outer::Block;
pub use outer::{OuterCode, ParityCheck};
pub(crate) use polar::{Chain, Shape};
pub use polar::{Code, Subtree};
pub use rate_matching::{RateMatching, RateMatchingMode};
pub use thresholds::Bound;
pub(crate) use thresholds::Thresholds;

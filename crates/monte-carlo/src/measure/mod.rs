//! Counting errors until a limit is reached, and what the counts say.

mod cycles;
mod limits;
mod measurement;
mod point;

pub use cycles::Cycles;
pub use limits::{LISTED, Limits, MAX_FRAMES, Share};
pub use measurement::{Measurement, check_length};
pub use point::Point;

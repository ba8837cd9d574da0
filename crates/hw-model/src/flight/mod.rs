//! Several frames in one decoder: when each is decoded, and what that takes.

mod pace;
mod turns;
mod unrolled;

pub use pace::Pace;
pub use turns::{Flight, Turn};
pub(crate) use unrolled::Unrolled;

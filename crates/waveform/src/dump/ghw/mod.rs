//! GHW, GHDL's own format.

mod read;
mod survey;

pub(super) use read::{Body, open};

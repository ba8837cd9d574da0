//! VCD, as IEEE 1364 defines it and as simulators bend it. It is read here, not by a library, because
//! a check must notice a dump that is cut off, damaged or switched off.

mod body;
mod codes;
mod header;
mod tokens;

pub(super) use body::Body;
pub(super) use header::open;

//! Hands each edge of a dump to the judges of the frame that it belongs to.

mod bits;
mod edges;
mod feed;
mod findings;
mod frame;
mod given;
mod inputs;
mod live;
mod model;
mod reference;
mod session;

pub(crate) use feed::Feed;
pub(crate) use session::{Judge, Session};

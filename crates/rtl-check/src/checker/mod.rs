//! Finds the frame that each signal of an edge belongs to, and has every open frame judge that edge.

mod edges;
mod explanation;
mod feed;
mod findings;
mod frame;
mod given;
mod inputs;
mod live;
mod marks;
mod model;
mod ports;
mod reference;
mod session;
mod setup;
mod sight;

pub(crate) use feed::Feed;
pub(crate) use session::{Judge, Session};

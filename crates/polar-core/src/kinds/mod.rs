//! The kinds of node that a decoder can decide whole, and how each is decoded.

mod decoder;
mod kind;

pub(crate) use kind::Pattern;
pub use kind::{NodeKind, decode_node, decode_special};

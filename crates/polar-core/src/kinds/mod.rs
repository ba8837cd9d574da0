//! The kinds of node that a decoder can decide whole, and how each is decoded.

mod decoder;
mod kind;
mod one_path;
mod parts;

pub(crate) use kind::Pattern;
pub use kind::{NodeKind, decode_special};
pub use one_path::{InnerOperation, decode_node, watch_node};
pub use parts::Part;

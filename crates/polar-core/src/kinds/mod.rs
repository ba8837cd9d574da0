//! The kinds of node that a decoder can decide whole, and how each is decoded.
//!
//! Each kind has one [description](description::Description), in a short file of `described/`. All else here
//! reads those descriptions.

mod described;
mod description;
mod kind;
mod mask;
mod one_path;
mod parts;
mod primitives;
mod recipe;
mod whole;

pub use kind::NodeKind;
pub(crate) use mask::{Mask, equals, sequences};
pub use one_path::{InnerOperation, decode_node, watch_node};
pub use parts::Part;
pub(crate) use recipe::MAX_SEARCHED_BITS;
pub use whole::{decode_rows, decode_special};

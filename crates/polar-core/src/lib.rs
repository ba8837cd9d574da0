//! Polar codes without any hardware: channels, constructions, the pruned decoding tree, the encoder
//! and LLR arithmetic.
//!
//! ```
//! use polar_core::{BlockLength, Channel, Code, Bec, Bound};
//!
//! let channel = Channel::Bec(Bec::Capacity(0.5));
//! let code = Code::threshold(BlockLength::new(1024)?, channel, 1e-3, Bound::Upper)?;
//! assert_eq!(code.information_bits(), 261);
//! # Ok::<(), polar_core::Invalid>(())
//! ```
//!
//! A codeword is x = u·F^⊗n in natural order. Frozen bits are 0, and a positive LLR means bit 0.

mod arithmetic;
mod channel;
mod code;
mod construct;
mod encoder;
mod node;
mod node_decoder;
mod order;
mod tree;

pub use arithmetic::{
    Arithmetic, Clipping, Exact, FLOAT_LIMIT, FixedPoint, HalveG, Llr, LlrFormat, MinSum, Overflow,
    Tie,
};
pub use channel::{Awgn, Bec, Bsc, Channel, Noise};
pub use code::{Code, Subtree};
pub use construct::{Bound, Link, RateMatching, RateMatchingMode};
pub use encoder::{encode, encode_systematic};
pub use node::{BlockLength, Node, NodeKind};
pub use node_decoder::{decode_node, decode_special};
pub use order::{Suspicion, bit_reverse, suspect};
pub use tree::{Fork, NodeRule, Pruning, Role, Side, Tree, Visit};

/// A value that the model cannot take, with the field that holds it and the way to mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {message}")]
#[non_exhaustive]
pub struct Invalid {
    /// The field's path in a config, such as `pe.count`.
    pub field: String,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl Invalid {
    /// An error in `field`.
    pub fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            field: field.into(),
            message: message.into(),
        }
    }

    /// An error in `field` unless `holds`.
    pub fn unless(holds: bool, field: &str, message: impl Into<String>) -> Result<(), Self> {
        if holds {
            Ok(())
        } else {
            Err(Self::new(field, message))
        }
    }
}

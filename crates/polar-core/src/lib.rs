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

// A new node kind or choice must not compile until each match has been given an arm for it.
#![warn(clippy::wildcard_enum_match_arm)]

mod arithmetic;
mod channel;
mod code;
mod construct;
mod invalid;
mod kinds;
mod node;
mod tree;

pub use arithmetic::{
    Arithmetic, Clipping, DecoderBuilder, EqualG, Exact, FLOAT_LIMIT, FixedPoint, HalveG, Llr,
    LlrFormat, MinSum, Overflow, SignMagnitude, SignMagnitudePe, Signed, StageBits, Tie,
};
pub use channel::{Awgn, Bec, Bsc, Channel, Noise};
pub use code::{
    Bound, Code, Crc, OuterCode, ParityCheck, RateMatching, RateMatchingMode, Subtree, Suspicion,
    bit_reverse, breaks_order_badly, encode, encode_systematic, order_breaks, suspect,
};
pub use construct::Link;
pub use invalid::Invalid;
pub use kinds::{
    InnerOperation, NodeKind, Part, decode_node, decode_rows, decode_special, watch_node,
};
pub use node::{BlockLength, Node};
pub use tree::{Fork, NodeRule, Place, Pruning, Role, Side, Tree, Visit};

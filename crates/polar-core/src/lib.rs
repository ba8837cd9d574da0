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
mod census;
mod channel;
mod code;
mod construct;
mod crc;
mod encoder;
mod invalid;
mod node;
mod node_decoder;
mod node_kind;
mod order;
mod outer;
mod pruning;
mod rate_matching;
mod thresholds;
mod transmission;
mod tree;

pub use arithmetic::{
    Arithmetic, Clipping, EqualG, Exact, FLOAT_LIMIT, FixedPoint, HalveG, Llr, LlrFormat, MinSum,
    Overflow, SignMagnitude, SignMagnitudePe, Signed, StageBits, Tie,
};
pub use channel::{Awgn, Bec, Bsc, Channel, Noise};
pub use code::{Code, Subtree};
pub use construct::Link;
pub use crc::Crc;
pub use encoder::{encode, encode_systematic};
pub use invalid::Invalid;
pub use node::{BlockLength, Node};
pub use node_kind::{NodeKind, decode_node, decode_special};
pub use order::{Suspicion, bit_reverse, breaks_order_badly, order_breaks, suspect};
pub use outer::{OuterCode, ParityCheck};
pub use pruning::{NodeRule, Pruning, Side};
pub use rate_matching::{RateMatching, RateMatchingMode};
pub use thresholds::Bound;
pub use tree::{Fork, Role, Tree, Visit};

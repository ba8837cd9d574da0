//! The blocks of the decoder, as in the diagram of Leroux et al.
//!
//! ```text
//!                 ┌───────────────────── writes ─────────────────────┐
//!                 ▼                                                  │
//! channel ─► LLR banks ─► operand register ─► PE array ──────────────┤
//!                               │                ▲                   │ merged
//!                               │ a pass   partial-sum unit          │
//!                               ▼                ▲                   │
//!                           node units ──────────┘◄──────────────────┘
//! ```
//!
//! The controller orders what happens in each cycle. The other blocks only hold and move values.

mod controller;
mod llr_banks;
mod node_units;
mod operand_register;
mod order;
mod partial_sums;
mod pe_array;
mod planes;
mod step;

pub(crate) use controller::Controller;
pub(crate) use llr_banks::{ChannelMemory, LlrBanks};
pub(crate) use node_units::NodeUnits;
pub(crate) use operand_register::OperandRegister;
pub(crate) use order::{Order, Transfer};
pub(crate) use partial_sums::{PartialSumUnit, SumsPlace};
pub(crate) use pe_array::PeArray;
pub(crate) use step::Step;

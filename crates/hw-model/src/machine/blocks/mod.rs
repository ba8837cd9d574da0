//! The blocks of the decoder, as in the diagram of Leroux et al.
//!
//! ```text
//!                 ┌───────────────────── writes ─────────────────────┐
//!                 ▼                                                  │
//! channel ─► LLR banks ─► operand register ─► PE array ──────────────┤
//!                               │                ▲                   │ merged
//!                               │ a scan   partial-sum unit          │
//!                               ▼                ▲                   │
//!                           node units ──────────┘◄──────────────────┘
//! ```
//!
//! The controller orders what happens in each cycle. The other blocks only hold and move values.
//!
//! A list has all but the channel memory and the controller once for each slot. Its node units fork
//! the paths, and the metric unit and its sorter say which live on.

mod action;
mod list;
mod llr_banks;
mod node_units;
mod operand_register;
mod overflow_counter;
mod partial_sums;
mod pe_array;
mod planes;

pub(crate) use action::Action;
pub use list::MetricUnit;
pub(crate) use list::{ListUnits, NodeLlrs, PathState, PathStates, penalty};
pub(crate) use llr_banks::{ChannelMemory, LlrBanks};
pub(crate) use node_units::NodeUnits;
pub(crate) use operand_register::OperandRegister;
pub(crate) use overflow_counter::OverflowCounter;
pub use overflow_counter::Overflows;
pub(crate) use partial_sums::{PartialSumUnit, SumsPlace};
pub(crate) use pe_array::PeArray;

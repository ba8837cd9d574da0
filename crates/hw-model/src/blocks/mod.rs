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
//!
//! A list has all but the channel memory and the controller once for each slot. Its node units fork
//! the paths, and the metric unit and its sorter say which live on.

mod controller;
mod flip_unit;
mod fork_log;
mod list_units;
mod llr_banks;
mod metric_unit;
mod node_units;
mod operand_register;
mod order;
mod overflow_counter;
mod partial_sums;
mod path_state;
mod pe_array;
mod planes;
mod sorter;
mod step;

pub(crate) use controller::Controller;
pub(crate) use list_units::{ListUnits, NodeLlrs};
pub(crate) use llr_banks::{ChannelMemory, LlrBanks};
pub use metric_unit::MetricUnit;
pub(crate) use metric_unit::penalty;
pub(crate) use node_units::NodeUnits;
pub(crate) use operand_register::OperandRegister;
pub(crate) use order::{Order, Transfer};
pub(crate) use overflow_counter::OverflowCounter;
pub use overflow_counter::Overflows;
pub(crate) use partial_sums::{PartialSumUnit, SumsPlace};
pub(crate) use path_state::{PathState, PathStates};
pub(crate) use pe_array::PeArray;
pub(crate) use step::Step;

//! What a config says of the hardware, and which values it may say.

mod architecture;
mod controller;
mod core;
mod cost;
mod cost_rule;
mod effects;
mod list;
mod scheduler;
mod stages;
mod validate;

pub use core::Core;

pub use architecture::{
    Architecture, Fills, Frame, InFlight, Memory, NodeUnit, NodeUnits, PartialSums, PeArray, Ports,
    Recompute, Unload,
};
pub use controller::{AfterLastBit, Controller, Decision};
pub use cost::{ByStage, Cost};
pub use cost_rule::{Charged, CostRule};
pub(crate) use list::MAX_PATHS;
pub use list::{CrcCheck, ForkLimits, List, OutputTies, Retry, Slots, Sorting};
pub use scheduler::{Policy, Scheduler};
pub(crate) use stages::Stages;
pub(crate) use validate::MAX_BANKS;

//! A polar decoder in hardware, after Leroux et al. A scheduler turns a code's tree into a program,
//! and the [`Machine`] runs it one clock edge at a time.
//!
//! ```
//! use hw_model::{Architecture, Machine, latency};
//! use polar_core::{Code, LlrFormat, Tie};
//!
//! let code = Code::from_mask("11101000")?;
//! let mut architecture = Architecture::default();
//! architecture.pe.count = Some(2);
//! assert_eq!(latency(&code, &architecture)?.total(), 16);
//!
//! let mut machine = Machine::new(&code, &architecture, LlrFormat::Float, Tie::Zero)?;
//! assert_eq!(machine.decode(&[-1.0; 8], None)?, 16);
//! assert_eq!(machine.bits(), [0, 0, 0, 0, 0, 0, 0, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod architecture;
mod blocks;
mod cost;
mod datapath;
mod dependency;
mod event;
mod fault;
mod flight;
mod instruction;
mod latency;
mod layout;
mod list;
mod machine;
mod monitor;
mod pass;
mod program;
mod resources;
mod schedule;
mod scheduler;
mod tape;
mod timing;
mod validate;

pub use architecture::{
    AfterLastBit, Architecture, Controller, Decision, Fills, Frame, InFlight, Memory, NodeUnit,
    NodeUnits, PartialSums, PeArray, Ports, Recompute, Unload,
};
pub use blocks::MetricUnit;
pub use blocks::Overflows;
pub use cost::{ByStage, Cost};
pub use dependency::{DependencyGraph, Violation};
pub use event::{Access, Activity, Bank, Event, Listener, Phase, Stall, Values};
pub use fault::Fault;
pub use flight::{Flight, Pace, Turn};
pub use instruction::{Instruction, Op};
pub use latency::latency;
pub use list::{CrcCheck, ForkLimits, List, OutputTies, Retry, Slots, Sorting};
pub use machine::Machine;
pub use pass::{Facts, Pass, least_latency};
pub use program::Program;
pub use resources::{FlightResources, ListResources, Resources};
pub use schedule::Schedule;
pub use scheduler::{Policy, Scheduler};
pub use timing::{Census, FrameCycles, Tally};

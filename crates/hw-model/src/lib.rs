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

// A new operation or choice must not compile until each match has been given an arm for it.
#![warn(clippy::wildcard_enum_match_arm)]

mod analysis;
mod config;
mod control;
mod event;
mod fault;
mod flight;
mod instruction;
mod machine;
mod program;
mod timing;

pub use analysis::{
    Facts, FlightResources, ListResources, Pass, Resources, Schedule, latency, least_latency,
};
pub use config::{
    AfterLastBit, Architecture, ByStage, Charged, Controller, Core, Cost, CostRule, CrcCheck,
    Decision, Fills, ForkLimits, Frame, InFlight, List, Memory, NodeUnit, NodeUnits, OutputTies,
    PartialSums, PeArray, Policy, Ports, Recompute, Retry, Scheduler, Slots, Sorting, Unload,
};
pub use event::{Access, Activity, Bank, Event, Listener, Phase, Stall, Values};
pub use fault::Fault;
pub use flight::{Flight, Pace, Turn};
pub use instruction::{Instruction, Op};
pub use machine::{Machine, MetricUnit, Overflows};
pub use program::{DependencyGraph, Program, Violation};
pub use timing::{Census, FrameCycles, Tally};

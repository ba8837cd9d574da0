//! The tests of the model are one program, so that their random designs are compiled once.

mod arithmetic;
mod chain;
mod common;
mod cost_rules;
mod flight;
mod list;
mod memory;
mod partial_sums;
mod properties;
mod published;
mod recompute;
mod retries;
mod rules;
mod stages;

//! Waveforms, without any polar code in them. A dump is a file in which a simulator has recorded signals.
//! This crate reads and writes dumps, samples them at the edges of a clock, and evaluates expressions
//! over the samples.
//!
//! This crate serves polarsim's other crates. Programs should use what `sim` and `rtl-check` offer.

pub mod dump;
pub mod expr;
pub mod sampling;
pub mod write;

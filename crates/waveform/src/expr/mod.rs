//! Verilog-style expressions over a dump's signals.
//!
//! Numbers are signed and do not wrap, so `9 - stage` means what it says. A bit that is X, Z or U is
//! unknown, and so is whatever depends on it.

mod build;
mod bus;
mod eval;
mod join;
mod literal;
mod names;
mod operator;
mod parse;
mod parts;
mod reach;
mod sample;
mod tree;
mod value;

pub use eval::History;
pub use names::{Layout, Names, ShownBy};
pub use parse::parse;
pub use sample::{Placement, Sample};
pub use tree::Expr;

#[cfg(test)]
mod against_icarus;
#[cfg(test)]
mod tests;

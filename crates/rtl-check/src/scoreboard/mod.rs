//! The judge of `check`, fed edge by edge from a running testbench.

mod live;
mod testbench;
#[cfg(test)]
mod tests;

pub use live::Scoreboard;
pub use testbench::{Clocking, Testbench, Wire};

//! The decoder itself, which takes LLRs and is run one clock edge at a time.

mod blocks;
mod datapath;
mod monitor;
mod tape;
mod top;

pub use blocks::{MetricUnit, Overflows};
pub use top::Machine;

//! Co-simulation: runs hand-written RTL, and holds its waveforms against the model.

mod fits;
pub mod general;
mod list;
pub mod reference;
pub mod unrolled;
mod value_faults;

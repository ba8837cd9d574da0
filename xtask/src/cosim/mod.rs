//! Co-simulation: runs hand-written RTL, and holds its waveforms against the model.

mod fits;
pub mod general;
mod list;
mod mutation;
pub mod reference;
mod unrolled;
mod value_faults;

//! The release archive and the Python wheel.

pub mod dist;
mod linker;
pub mod wheel;

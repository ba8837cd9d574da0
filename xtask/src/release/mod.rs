//! The release archive and the Python wheel.

pub mod dist;
pub mod wheel;

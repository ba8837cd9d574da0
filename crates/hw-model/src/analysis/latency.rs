//! The cycles of a frame's decode, without data.

use polar_core::{Code, Invalid};

use crate::timing::worst_case;
use crate::{Architecture, Flight, Tally};

/// Counts one frame's decode. Where that depends on the data, it is the worst case: every pass is
/// made in full, with the most copies and tries. Where frames overlap, it is the slowest frame
/// of their [`Pace`](crate::Pace).
///
/// For one frame, the time that this takes grows with the pruned tree, not with N or with the cycles.
pub fn latency(code: &Code, architecture: &Architecture) -> Result<Tally, Invalid> {
    architecture.validate_for(code)?;
    match Flight::new(code, architecture)? {
        Some(flight) => Ok(flight.pace().slowest),
        None => worst_case(code, architecture),
    }
}

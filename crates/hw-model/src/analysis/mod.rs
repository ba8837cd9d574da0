//! What can be known of a decoder without any LLRs: its latency, its schedule and its storage.

mod latency;
mod pass;
mod resources;
mod schedule;

pub use latency::latency;
pub use pass::{Facts, Pass, least_latency};
pub use resources::{FlightResources, ListResources, Resources};
pub use schedule::Schedule;

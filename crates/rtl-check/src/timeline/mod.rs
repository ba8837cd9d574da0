//! The timeline that the model expects of each frame, and the judges that hold every edge against it.
//!
//! ```text
//! start                                                          done
//!   | start | load | set-up |       decode       | unload | finish |
//!   |<-------- lead ------->|                    |<----- tail ---->|
//! ```
//!
//! `docs/maps.md` states the same rules for users. Nothing here knows of a dump.

mod burst;
mod course;
mod expected;
mod freedoms;
mod pace;
mod sighting;

pub(crate) use course::{Course, Fault};
pub(crate) use expected::Timeline;
pub(crate) use freedoms::{NotJudged, of_map};
pub(crate) use pace::{Arrival, Pace, Previous};
pub(crate) use sighting::{BitsOut, Moment, Sighting};

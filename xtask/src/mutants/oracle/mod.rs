//! The oracle says what the manual makes of a table. It is written from docs/timeline.md, docs/maps.md and
//! docs/validating-rtl.md alone, and must never use or copy the judge in `rtl-check`.

mod bits;
mod decode;
mod edges;
mod frames;
mod llrs;
mod reading;
mod ruling;
mod unknowns;

pub use edges::running_rows;
pub use reading::{Oracle, Spans};
pub use ruling::Ruling;

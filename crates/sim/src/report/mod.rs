//! What one design is and how long it takes, without decoding any frame.

mod code;
mod latency;
mod latency_text;
mod tree_figure;

pub use code::CodeReport;
pub use latency::Report;
pub use tree_figure::{tree_dot, tree_svg};

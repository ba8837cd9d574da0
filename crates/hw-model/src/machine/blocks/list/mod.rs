//! The blocks that only a list decoder or a flip decoder has.

mod flip_unit;
mod fork_log;
mod metric_unit;
mod path_state;
mod sorter;
mod units;

pub use metric_unit::MetricUnit;
pub(crate) use metric_unit::penalty;
pub(crate) use path_state::{PathState, PathStates};
pub(crate) use units::{ListUnits, NodeLlrs};

//! Compares the values inside the RTL, such as the results of its PEs, with those of the model.
//!
//! An *entry* is one item of a map's `values`. It names a bus, and says what the bus holds.

mod compare;
mod explain;
mod judge;
mod wrong;

pub(crate) use compare::Coverage;
pub(crate) use explain::{Recording, other_arithmetic};
pub(crate) use judge::ValueJudge;
pub(crate) use wrong::WrongValue;

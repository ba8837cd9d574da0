//! The values inside a decoder, and the LLRs that go into it.

mod compare;
mod explain;
mod judge;
mod wrong;

pub(crate) use compare::Coverage;
pub(crate) use explain::{Recording, other_arithmetic};
pub(crate) use judge::ValueJudge;
pub(crate) use wrong::WrongValue;

//! The values inside a decoder, and the LLRs that go into it.

mod bus;
mod compare;
mod explain;
mod input;
mod judge;
mod probe;
mod wrong;

pub(crate) use compare::Coverage;
pub(crate) use explain::{Recording, other_arithmetic};
pub(crate) use input::{LlrPort, LlrQueue};
pub(crate) use judge::ValueJudge;
pub(crate) use probe::ValueProbe;
pub(crate) use wrong::WrongValue;

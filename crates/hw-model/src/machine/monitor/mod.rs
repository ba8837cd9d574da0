//! The monitor stands between the controller and the data path, and does not trust the controller.
//!
//! It knows what each word and register holds, and since when. An order that wants anything else
//! is a [`Fault`](crate::Fault); any other becomes actions on the cells that its bank, address and
//! lanes name. None of this depends on the LLRs, so it is done once for all frames and all paths.

mod check;
mod pipeline;
mod ports;
mod registers;
mod sums;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use check::Monitor;

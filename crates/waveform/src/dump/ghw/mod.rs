//! GHW, GHDL's own format. It is read here, not by a library, because a damaged count must not decide how
//! much memory is taken. Every list grows only as its entries are read from the file.
//!
//! The file has a table of strings, a table of VHDL types, the hierarchy, and then the value changes. The
//! changes are those of *scalars*, so a vector has one scalar for each bit.

mod body;
mod hierarchy;
mod input;
mod strings;
mod types;

pub(super) use body::Body;
pub(super) use hierarchy::open;

#[cfg(test)]
mod tests;

//! Builds and runs the hand-written decoders of `tests/rtl`.

mod bench;
mod list_case;

pub(crate) use bench::{Bench, Case, Memory, Patch, Registers, Simulator, Widths, sources};
pub(crate) use list_case::{ListCase, Retries};

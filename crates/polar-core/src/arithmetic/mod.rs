//! The one definition of f, g, the hard decision and quantisation.

mod fixed;
mod float;
mod format;
mod llr;
mod pe;

pub use fixed::{Clipping, FixedPoint};
pub use float::{Exact, FLOAT_LIMIT, MinSum};
pub use format::{HalveG, LlrFormat, Overflow};
pub use llr::{Llr, Tie};
pub use pe::Arithmetic;

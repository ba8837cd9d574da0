//! Rows of numbers, as MATLAB, NumPy, spreadsheets and testbenches print them.

mod commas;
mod line;
mod numbers;
mod parse;

pub use line::content;
pub use numbers::{Expect, MAX_VALUES, Row, Rows, TOO_MANY};
pub use parse::parse;

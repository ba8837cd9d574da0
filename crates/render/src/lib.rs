//! Tables, plots and SVG, without any polar code in them. A user's text is escaped in every format, so that
//! it is never taken for markup or a formula.
//!
//! This crate serves polarsim's other crates. Programs should use what `sim` offers.

mod font;
mod picture;
mod plot;
pub mod svg;
mod table;

pub use picture::Picture;
pub use plot::{Plot, Series};
pub use svg::escape_markup;
pub use table::{Table, cell, number, printable};

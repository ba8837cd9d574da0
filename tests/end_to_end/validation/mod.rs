//! The commands that hold a dump of RTL against the model.

mod check;
mod dumps;
mod fit;
mod levels;
mod values;

//! The files that users give: sound ones in every form, and damaged ones.

mod bad_input;
mod errors;
mod files;
mod fuzz;
mod images;
mod misread;

//! A report as text, JSON, JUnit XML and a page.

mod junit;
mod page;
mod text;

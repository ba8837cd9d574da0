//! What a check found, and its forms: text, JSON, JUnit XML and a page.

mod content;
mod junit;
mod page;
mod text;

pub(crate) use content::{Beside, Divergence, Mismatch, Share, Shown};
pub use content::{FrameReport, Report, Verdict};

//! What users may rely on: stored formats, the fixed interface and the manual.

mod formats;
mod interface;
mod manual;

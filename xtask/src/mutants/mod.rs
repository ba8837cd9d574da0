//! Damages right dumps in every small way, and holds each verdict of `check` against the manual.

mod dump;
mod map;
mod model;
mod mutation;
mod oracle;
mod right_dumps;
mod save;
mod subject;
mod survey;
mod trial;

pub use survey::Survey;

//! polarsim as a library: configs in; reports, traces, sweeps and error rates out.
//!
//! ```
//! use sim::{Document, Format, Report, Source};
//!
//! let mut source = Source::open("nr-ssc")?;
//! source.set("pe.count", "16")?;
//! let report = Report::new(&source.design()?)?;
//! assert_eq!(report.cycles.decode, 734);
//! println!("{}", report.render(Format::Text)?);
//! # Ok::<(), sim::Error>(())
//! ```

pub mod ber;
mod code_report;
mod compare;
mod config;
mod design;
mod error;
pub mod files;
mod frames;
mod output;
mod report;
mod run;
mod shard;
mod size;
pub mod sweep;
pub mod trace;
mod tree_figure;
mod vectors;

pub use code_report::CodeReport;
pub use compare::Comparison;
pub use config::{Preset, Source, presets, template};
pub use design::Design;
pub use error::{Error, Result};
pub use frames::{Frames, RandomFrames};
pub use output::{Document, Format};
pub use report::Report;
pub use run::{FrameResult, Run};
pub use shard::{Shard, merge};
pub use size::{Sizing, Target};
pub use tree_figure::{tree_dot, tree_svg};
pub use vectors::{VectorOptions, vectors};

// For polarsim's other crates; these may change.
#[doc(hidden)]
pub use {
    ::files::ron::RonFile,
    render::{Plot, Series, Table, escape_markup},
};

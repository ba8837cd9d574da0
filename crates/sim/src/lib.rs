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
mod chart;
mod code_report;
mod compare;
mod config;
mod construction;
mod decoder;
mod design;
mod encoded;
mod error;
pub mod files;
mod frame_result;
mod frames;
mod frozen_set;
mod grid;
mod llr_file;
mod merge;
mod output;
mod overflows;
mod page_run;
mod picture;
mod report;
mod report_text;
mod run;
mod shard;
mod size;
mod sizes;
mod stamp;
pub mod sweep;
pub mod trace;
mod tree_figure;
mod values;
mod vectors;
mod walks;
mod word_format;

pub use ::files::Stop;
pub use chart::Chart;
pub use code_report::CodeReport;
pub use compare::Comparison;
pub use config::{Preset, Source, presets, template};
pub use decoder::{Decoded, Decoder};
pub use design::Design;
pub use encoded::Encoded;
pub use error::{Error, Result};
pub use frame_result::FrameResult;
pub use frames::{Frames, RandomFrames, SentFrames};
pub use llr_file::Llrs;
pub use merge::merge;
pub use monte_carlo::Numbers;
pub use output::{Document, Format};
pub use report::Report;
pub use run::Run;
pub use shard::Shard;
pub use size::{Sizing, Target};
pub use sizes::Sizes;
pub use tree_figure::{tree_dot, tree_svg};
pub use vectors::{VectorOptions, vectors};

// The first release offered these from here.
pub use {
    ::files::ron::RonFile,
    render::{Plot, Series, Table, escape_markup},
};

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

mod design;
mod error;
pub mod files;
mod io;
mod jobs;
mod report;
mod run;
pub mod trace;

pub use ::files::Stop;
pub use design::{Design, Preset, Sizes, Source, presets, template};
pub use error::{Error, Result};
pub use io::{Chart, Document, Format};
pub use jobs::{Comparison, Patterns, Shard, Sizing, Target, ber, merge, sweep};
pub use monte_carlo::Numbers;
pub use report::{CodeReport, Report, tree_dot, tree_svg};
pub use run::{
    Decoded, Decoder, Encoded, FrameResult, Frames, Llrs, RandomFrames, Run, SentFrames,
    VectorOptions, vectors,
};
// The first release offered these from here.
pub use {
    ::files::ron::RonFile,
    render::{Plot, Series, Table, escape_markup},
};

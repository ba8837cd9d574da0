//! Holds a waveform of a decoder's RTL against the model, cycle by cycle and bit by bit.
//!
//! ```
//! use sim::{Frames, RandomFrames, Run, Source, trace};
//!
//! // The model's own waveform stands in for a testbench's dump.
//! let folder = tempfile::tempdir()?;
//! let (dump, map) = (folder.path().join("dump.vcd"), folder.path().join("map.ron"));
//! let design = Source::open("fig3-p2")?.design()?;
//! let mut traces = vec![trace::create(&dump, &trace::Header::new(&design)?)?];
//! Run::new(&design, &Frames::Random(RandomFrames::default()), &mut traces)?;
//! traces.remove(0).finish()?;
//! std::fs::write(&map, r#"(clock: "polarsim.clk", decoding: "polarsim.decoding")"#)?;
//!
//! let report = rtl_check::check(&design, &dump, &map, &rtl_check::Options::default())?;
//! assert!(report.passed);
//! assert_eq!(report.frames[0].measured_cycles, Some(16));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod checker;
mod configs;
mod diagnose;
mod discover;
mod fit;
mod judge;
mod llr_lines;
mod map;
mod options;
mod report;
mod scoreboard;
mod timeline;
mod values;

pub use check::check;
pub use discover::Signals;
pub use fit::{Fit, fit};
pub use options::Options;
pub use report::{FrameReport, Report, Verdict};
pub use scoreboard::{Clocking, Scoreboard, Testbench, Wire};

/// Does nothing, since no reader of dumps panics on a damaged file. It stays for the programs that call it.
pub fn quiet_guarded_panics() {}

//! One check, from its files to its report.

use std::path::Path;

use files::ron::RonFile;
use sim::{Design, Result};
use waveform::dump::{Dump, Ending};

use crate::checker::{Feed, Session};
use crate::configs::Configs;
use crate::map::MapFile;
use crate::options::Options;
use crate::report::Report;
use crate::timeline;

/// Checks `dump` against `design`. The dump is a VCD, FST or GHW file, or a logic analyser's CSV.
/// A mismatch is a report, not an error.
pub fn check(design: &Design, dump: &Path, map: &Path, options: &Options) -> Result<Report> {
    let (written, file) = MapFile::read(map)?;
    Job::new(dump, &written, &file, options).run(design)
}

/// A dump and how to read it, for any design.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) dump: &'a Path,
    pub(crate) written: &'a MapFile,
    pub(crate) file: &'a RonFile,
    pub(crate) options: &'a Options,
    /// Whether a failure gets its tables and hints.
    pub(crate) explains: bool,
}

impl<'a> Job<'a> {
    /// A job that explains its failures. `written` is the map that was read from `file`.
    pub(crate) fn new(
        dump: &'a Path,
        written: &'a MapFile,
        file: &'a RonFile,
        options: &'a Options,
    ) -> Self {
        Self {
            dump,
            written,
            file,
            options,
            explains: true,
        }
    }

    fn empty_report(&self, design: &Design, configs: &Configs) -> Result<Report> {
        let Self {
            written, options, ..
        } = self;

        let has_llrs = options.has_llrs() || written.llrs.is_some();
        if options.has_llrs()
            && written.bits.is_none()
            && written.values.is_empty()
            && !configs.depend_on_data()
        {
            let message =
                "LLRs are given, but the map has no bits to compare; add them, or leave --llr out";
            return Err(self.file.error_in("bits", message).into());
        }
        let dump = self.dump.display().to_string();
        let unchecked = configs.unchecked(written, has_llrs);
        let freedoms = timeline::of_map(written, design, has_llrs);
        let mut report = Report::new(design.name(), dump, unchecked, freedoms);
        report.warnings = configs.llr_lines.notes();
        Ok(report)
    }

    pub(crate) fn run(&self, design: &Design) -> Result<Report> {
        let Self {
            written,
            file,
            options,
            ..
        } = *self;
        let configs = Configs::new(design, written, file, options)?;
        let (declared, body) = Dump::open(self.dump)?;
        let empty = self.empty_report(design, &configs)?;
        let session = Session::new(configs, written, file, &declared, Feed::Dump)?;
        let mut judge = session.judge(options, empty, self.explains)?;
        let ending = body.stream(&mut judge)?;
        let edges = judge.finish()?;
        let frames = judge.observer.finish()?;
        tracing::debug!(edges, frames, "dump read");

        let mut report = judge.observer.findings.report();
        if let Ending::CutOff(message) = ending {
            report.problems.push(message);
        }
        report.problems.extend(too_little(
            &report,
            edges,
            frames,
            session.configs.llr_lines.frames_wanted,
        ));
        report.conclude();
        Ok(report)
    }
}

/// Says so if the dump holds less than should be checked.
fn too_little(report: &Report, edges: u64, frames: u64, frames_wanted: u64) -> Option<String> {
    if edges == 0 {
        Some(
            "the clock never rises; check `clock` in the map, or sample a dump that has no edges \
             with period_ns or period_ticks"
                .into(),
        )
    } else if frames == 0 {
        Some(format!(
            "no frame begins in {edges} clock edges; check `decoding`, `start` and `reset` in the map"
        ))
    } else if frames < frames_wanted {
        Some(format!(
            "the dump has {frames} frame(s), and --frame or the LLR file asks for {frames_wanted}"
        ))
    } else if report.frames.is_empty() {
        Some("--frame picks no frame; frames count from 1".into())
    } else {
        None
    }
}

use std::path::{Path, PathBuf};

use rtl_check::*;
use sim::files::{LlrFile, LlrOptions};
use sim::trace::Window;
use sim::{Design, Document, Result};

use crate::{Plain, Shared};

#[test]
fn checks() {
    signatures! {
        check => fn(&Design, &Path, &Path, &Options) -> Result<Report>;
        Report::junit => fn(&Report) -> String;
        Report::write_page => fn(&Report, &Path, &Design, &Options) -> Result<()>;
        Signals::read => fn(&Path, &str) -> Result<Signals>;
        Signals::draft_map => fn(&Signals) -> String;
    }
    fields!(Options { llrs: Option<LlrFile>, frames: Option<Window> });
    fields!(Report {
        passed: bool,
        timing: Verdict,
        data: Verdict,
        problems: Vec<String>,
        frames: Vec<FrameReport>,
    });
    fields!(FrameReport {
        frame: u64,
        measured_cycles: Option<u64>,
        expected_cycles: u64,
        measured_start_to_done: Option<u64>,
        timing: Verdict,
        data: Verdict,
    });
    implement!(Shared: Options, Report, FrameReport, Signals);
    implement!(Default: Options, FrameReport);
    implement!(Plain: Verdict);
    implement!(Document: Report, Signals);
    implement!(serde::Serialize: Report, FrameReport, Signals, Verdict);

    let (Verdict::NotChecked | Verdict::Pass | Verdict::Fail) = Verdict::default();
    assert_eq!(Verdict::Pass.max(Verdict::Fail).to_string(), "FAIL");
}

#[test]
fn fits_and_values() {
    signatures! {
        fit => fn(&Design, &Path, Option<&Path>, &Options) -> Result<Fit>;
    }
    fields!(Fit {
        exact: bool,
        config: String,
        map: Option<String>,
        undetermined: Vec<String>,
        warnings: Vec<String>,
        check: Report,
    });
    fields!(Options {
        llr_file: Option<(PathBuf, LlrOptions)>,
        configs: Vec<(Window, Design)>,
    });
    fields!(Report { values_checked: u64, warnings: Vec<String> });
    implement!(Shared: Fit);
    implement!(Document: Fit);
    implement!(serde::Serialize: Fit);
}

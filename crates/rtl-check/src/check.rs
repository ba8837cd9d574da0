//! One check, from its files to its report.

use std::path::Path;

use sim::{Design, Result};

use crate::checker::{Checker, Setup};
use crate::diagnose::Diagnosis;
use crate::dump::{Dump, Ending};
use crate::expr::Names;
use crate::findings::Findings;
use crate::map::Map;
use crate::map_file::MapFile;
use crate::options::Options;
use crate::reference::{Reference, wanted_bits};
use crate::report::{Report, Verdict};
use crate::sampling::Sampler;

/// Checks `dump`, a VCD, FST or GHW file, against `design`. A mismatch is a report, not an error.
pub fn check(design: &Design, dump: &Path, map: &Path, options: &Options) -> Result<Report> {
    let (written, file) = MapFile::read(map)?;
    let (declared, body) = Dump::open(dump)?;
    let has_llrs = options.llrs.is_some();
    let depends_on_data = design.architecture().depends_on_data();
    if has_llrs && written.bits.is_none() && !depends_on_data {
        let message =
            "LLRs are given, but the map has no bits to compare; add them, or leave --llr out";
        return Err(file.error_in("bits", message).into());
    }
    let timescale = declared.timescale;
    let mut names = Names::new(&declared.signals, written.scope.as_deref());
    let maps = Map::bind(
        &written,
        &file,
        &mut names,
        timescale,
        design.architecture(),
    )?;
    let map = &maps[0];

    let checked_bits = map.bits.as_ref().filter(|_| has_llrs);
    let wanted = checked_bits
        .map(|bits| wanted_bits(design, bits))
        .transpose()?;
    let reference = wanted
        .as_ref()
        .map(|wanted| Reference::new(design, wanted))
        .transpose()?;
    let diagnosis = Diagnosis {
        design,
        probe: &map.probe,
        timescale,
    };
    let mut unchecked = written.unchecked(has_llrs, design);
    if depends_on_data && !has_llrs {
        unchecked.insert(
            0,
            "the cycles, which depend on the data; only their bounds were checked (pass --llr)",
        );
    }
    let empty = Report::new(design.name(), dump, unchecked);
    let setup = Setup {
        design,
        maps: &maps,
        options,
        timescale,
    };
    let findings = Findings::new(diagnosis, empty, maps.len());
    let mut checker = Checker::new(setup, reference, findings)?;

    let mut sampler = Sampler::new(&map.sampling, &names, timescale, &mut checker)?;
    let ending = body.stream(&mut sampler)?;
    let edges = sampler.finish()?;
    let (findings, frames) = checker.finish()?;
    tracing::debug!(edges, frames, "dump read");

    let mut report = findings.into_report();
    if let Ending::CutOff(message) = ending {
        report.problems.push(message);
    }
    report
        .problems
        .extend(too_little(&report, edges, frames, options.frames_wanted()));
    report.passed = report.problems.is_empty()
        && report.timing == Verdict::Pass
        && report.data != Verdict::Fail;
    Ok(report)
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

//! The maps that a fit is tried with.

use std::path::Path;

use files::bail;
use files::ron::RonFile;
use sim::{Design, Result};
use waveform::dump::Dump;

use super::frames::fit_frames;
use super::result::Fit;
use crate::check::Job;
use crate::discover::Discovery;
use crate::map::MapFile;
use crate::options::Options;
use crate::report::Verdict;

fn with_map(design: &Design, dump: &Path, map: RonFile, options: &Options) -> Result<Fit> {
    let (written, file) = MapFile::parse(map)?;
    let job = Job {
        dump,
        written: &written,
        file: &file,
        options,
        explains: true,
    };
    fit_frames(&job, design)
}

/// Copies need the LLRs to be exact. A map that lacks them is tried with each bus that may hold a frame.
/// Returns the `llrs` that made it exact, if any did.
fn with_any_llrs(
    design: &Design,
    dump: &Path,
    map: RonFile,
    options: &Options,
) -> Result<(Fit, Option<String>)> {
    let fit = with_map(design, dump, map.clone(), options)?;
    if fit.check.timing != Verdict::NotChecked {
        return Ok((fit, None));
    }
    let (written, _) = MapFile::parse(map.clone())?;
    for llrs in crate::discover::llr_ports(dump, &written, design.length().get())? {
        let text = files::ron::syntax::set(map.text(), "llrs", &llrs)?;
        if let Ok(other) = with_map(design, dump, RonFile::new(map.name(), text), options)
            && other.exact
        {
            return Ok((other, Some(llrs)));
        }
    }
    Ok((fit, None))
}

/// Finds the simplest config that has the code of `design`, keeps all else that its source states, and
/// matches `dump`. Without a `map`, the signals are found too. If nothing matches, the result is the nearest.
pub fn fit(design: &Design, dump: &Path, map: Option<&Path>, options: &Options) -> Result<Fit> {
    if dump.exists() && !dump.is_file() {
        bail!(
            "{}: a fit reads the dump many times, so it must be a file",
            dump.display()
        );
    }
    if let Some(map) = map {
        let (mut fit, llrs) = with_any_llrs(design, dump, RonFile::read(map)?, options)?;
        if let Some(llrs) = llrs {
            fit.warnings.push(format!(
                "the copies need the LLRs, so add this to the map: llrs: {llrs}"
            ));
        }
        return Ok(fit);
    }

    let signals = Dump::open(dump)?.0.signals;
    let discovery = Discovery::new(dump, &signals, Some(design.length().log2()))?;
    if let Some(missing) = discovery.missing() {
        bail!(
            "{}: {missing}; draft a map with `polarsim signals DUMP --draft-map FILE`, mend it, and pass it with --map",
            dump.display()
        );
    }
    let with_found = |discovery: &Discovery| -> Result<Fit> {
        let found = RonFile::new("the map that was found", discovery.text());
        let (mut fit, llrs) = with_any_llrs(design, dump, found, options)?;
        fit.map = Some(discovery.with_llrs(llrs).text());
        Ok(fit)
    };
    let first = with_found(&discovery);
    if first
        .as_ref()
        .is_ok_and(|fit| fit.check.timing != Verdict::Fail && fit.check.problems.is_empty())
    {
        return first;
    }
    let mut others = discovery
        .retreats()
        .into_iter()
        .filter_map(|smaller| with_found(&smaller).ok());
    others.find(|fit| fit.exact).map_or(first, Ok)
}

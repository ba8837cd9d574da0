//! Chooses the map for a fit: the user's own, or a map that is discovered from the dump.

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

/// Fits a config with the map just as it is.
fn fit_with_map(design: &Design, dump: &Path, map: RonFile, options: &Options) -> Result<Fit> {
    let (written, file) = MapFile::parse(map)?;
    let job = Job::new(dump, &written, &file, options);
    fit_frames(&job, design)
}

/// A fit, and what had to be added to its map.
struct CompletedFit {
    fit: Fit,
    /// The text of the `llrs` field that made the fit exact, if the map needed one.
    added_llrs: Option<String>,
}

/// Fits a config, and adds `llrs` to the map if the timing cannot be checked without them.
///
/// How many paths a list copies depends on the LLRs. So a map that lacks the LLRs is tried with each bus
/// that may hold a frame, until the fit is exact.
fn fit_adding_llrs(
    design: &Design,
    dump: &Path,
    map: RonFile,
    options: &Options,
) -> Result<CompletedFit> {
    let unchanged = CompletedFit {
        fit: fit_with_map(design, dump, map.clone(), options)?,
        added_llrs: None,
    };
    if unchanged.fit.check.timing != Verdict::NotChecked {
        return Ok(unchanged);
    }
    let (written, _) = MapFile::parse(map.clone())?;
    for llrs in crate::discover::llr_ports(dump, &written, design.length().get())? {
        let text = files::ron::syntax::set(map.text(), "llrs", &llrs)?;
        let map_with_llrs = RonFile::new(map.name(), text);
        if let Ok(fit) = fit_with_map(design, dump, map_with_llrs, options)
            && fit.exact
        {
            return Ok(CompletedFit {
                fit,
                added_llrs: Some(llrs),
            });
        }
    }
    Ok(unchanged)
}

/// Fits a config with the user's map, and warns if that map needs `llrs`.
fn fit_with_given_map(design: &Design, dump: &Path, map: &Path, options: &Options) -> Result<Fit> {
    let CompletedFit {
        mut fit,
        added_llrs,
    } = fit_adding_llrs(design, dump, RonFile::read(map)?, options)?;
    if let Some(llrs) = added_llrs {
        fit.warnings.push(format!(
            "the copies need the LLRs, so add this to the map: llrs: {llrs}"
        ));
    }
    Ok(fit)
}

/// Fits a config with one discovered map, and puts the text of that map into the result.
fn fit_with_discovery(
    design: &Design,
    dump: &Path,
    discovery: &Discovery,
    options: &Options,
) -> Result<Fit> {
    let map = RonFile::new("the map that was found", discovery.text());
    let CompletedFit {
        mut fit,
        added_llrs,
    } = fit_adding_llrs(design, dump, map, options)?;
    fit.map = Some(discovery.with_llrs(added_llrs).text());
    Ok(fit)
}

/// Discovers a map from the dump, and fits a config with it.
fn fit_without_map(design: &Design, dump: &Path, options: &Options) -> Result<Fit> {
    let (declarations, _) = Dump::open(dump)?;
    let stages = design.length().log2();
    let discovery = Discovery::new(dump, &declarations.signals, Some(stages))?;
    if let Some(missing) = discovery.missing() {
        bail!(
            "{}: {missing}; draft a map with `polarsim signals DUMP --draft-map FILE`, mend it, and pass it with --map",
            dump.display()
        );
    }

    let with_whole_map = fit_with_discovery(design, dump, &discovery, options);
    if let Ok(fit) = &with_whole_map
        && fit.check.timing != Verdict::Fail
        && fit.check.problems.is_empty()
    {
        return with_whole_map;
    }
    // A signal may have been mistaken, so try the map without its least certain fields.
    for smaller in discovery.retreats() {
        if let Ok(fit) = fit_with_discovery(design, dump, &smaller, options)
            && fit.exact
        {
            return Ok(fit);
        }
    }
    with_whole_map
}

/// Finds the simplest config that matches `dump`. If no config matches, the result is the nearest.
///
/// The config has the code of `design`, and keeps every other field that the source of `design` states.
/// Without a `map`, the meanings of the signals are discovered from the dump too.
pub fn fit(design: &Design, dump: &Path, map: Option<&Path>, options: &Options) -> Result<Fit> {
    if dump.exists() && !dump.is_file() {
        bail!(
            "{}: a fit reads the dump many times, so it must be a file",
            dump.display()
        );
    }
    match map {
        Some(map) => fit_with_given_map(design, dump, map, options),
        None => fit_without_map(design, dump, options),
    }
}

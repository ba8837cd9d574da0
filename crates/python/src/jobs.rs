//! `ber`, `sweep`, `compare` and `check`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use polar_core::Channel;
use pyo3::prelude::*;
use sim::files::{LlrOptions, extension, write_file};
use sim::{Comparison, Error, Format, Result, Stop};

use crate::call;
use crate::design::{Design, Source};
use crate::document::Document;
use crate::frames::Frames;
use crate::noise::Noise;

#[pyclass(frozen, module = "polarsim._native")]
pub struct Limits(sim::ber::Limits);

#[pymethods]
impl Limits {
    #[new]
    fn new(max_frames: u64, min_errors: u64, seed: u64, threads: Option<usize>) -> Self {
        let mut limits = sim::ber::Limits::default();
        limits.max_frames = max_frames;
        limits.min_errors = if min_errors == 0 {
            u64::MAX
        } else {
            min_errors
        };
        limits.seed = seed;
        limits.threads = threads;
        Self(limits)
    }
}

fn owned(designs: &[PyRef<Design>]) -> Vec<sim::Design> {
    designs.iter().map(|design| (*design.0).clone()).collect()
}

#[pyfunction]
pub fn ber(
    py: Python,
    designs: Vec<PyRef<Design>>,
    noises: Vec<Noise>,
    limits: &Limits,
    checkpoint: Option<PathBuf>,
) -> PyResult<Document> {
    let designs = owned(&designs);
    let limits = limits.0;
    let mut channels: Vec<Channel> = noises.into_iter().map(Noise::channel).collect();
    if channels.is_empty() {
        channels.extend(designs.first().map(sim::Design::channel));
    }
    call::apart(py, move || {
        let mut job = sim::ber::Job::new(&designs, &channels, limits);
        job.checkpoint = checkpoint.as_deref();
        Ok(Document::new(job.run(|_| {})?))
    })
}

#[pyfunction]
pub fn sweep(
    py: Python,
    source: &Source,
    vary: Vec<String>,
    noise: Option<Noise>,
    limits: &Limits,
) -> PyResult<Document> {
    let source = source.0.clone();
    let limits = limits.0;
    call::apart(py, move || {
        let mut sweep = sim::sweep::Sweep::new(source, &vary)?;
        sweep.error_rate = noise.map(|noise| (noise.channel(), limits));
        // The threads of a global pool would be missing in a child process.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(limits.threads.unwrap_or(0))
            .build()
            .map_err(Error::new)?;
        let stop = Stop::watched();
        let results = pool.install(|| stop.watch(|| sweep.run(|| {})))?;
        Ok(Document::new(results))
    })
}

#[pyfunction]
pub fn compare(
    py: Python,
    designs: Vec<PyRef<Design>>,
    noise: Option<Noise>,
    limits: &Limits,
) -> PyResult<Document> {
    let designs = owned(&designs);
    let error_rate = noise.map(|noise| (noise.channel(), limits.0));
    call::apart(py, move || {
        Ok(Document::new(Comparison::new(&designs, error_rate)?))
    })
}

/// A check's report, which can also be saved as JUnit XML and as a page.
pub struct Checked {
    pub report: rtl_check::Report,
    pub design: Arc<sim::Design>,
}

impl sim::Document for Checked {
    fn render(&self, format: Format) -> Result<String> {
        self.report.render(format)
    }

    fn save(&self, path: &Path) -> Result<()> {
        match extension(path).as_str() {
            "xml" => write_file(path, &self.report.junit()),
            "html" => {
                let options = rtl_check::Options::default();
                self.report.write_page(path, &self.design, &options)
            }
            _ => self.report.save(path),
        }
    }
}

/// The LLRs that `check` gives to the model.
#[derive(FromPyObject)]
pub enum Stimulus<'py> {
    Array(PyRef<'py, Frames>),
    /// The path of an LLR file, and whether the file holds the LLRs as received.
    File(PathBuf, bool),
}

#[pyfunction]
pub fn check(
    py: Python,
    design: &Design,
    dump: PathBuf,
    map: PathBuf,
    stimulus: Option<Stimulus>,
    frames: Option<String>,
) -> PyResult<(Document, Vec<String>)> {
    let mut options = rtl_check::Options::default();
    match stimulus {
        Some(Stimulus::Array(given)) => {
            if let sim::Frames::File(file) = &*given.0 {
                options.llrs = Some(file.clone());
            }
        }
        Some(Stimulus::File(path, received)) => {
            let mut meaning = LlrOptions::default();
            meaning.received = received;
            options.llr_file = Some((path, meaning));
        }
        None => {}
    }
    design.apart(py, move |design| {
        options.frames = frames.map(|window| window.parse()).transpose()?;
        let report = rtl_check::check(design, &dump, &map, &options)?;
        let warnings = report.warnings.clone();
        let design = design.clone();
        Ok((Document::new(Checked { report, design }), warnings))
    })
}

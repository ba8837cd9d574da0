//! `polarsim._native`. The package in `python/polarsim` checks shapes and types, and documents the interface.

mod call;
mod decoder;
mod design;
mod document;
mod frames;
mod jobs;
mod llrs;
mod noise;
mod scoreboard;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        decoder::Decoder,
        design::{Design, Source},
        document::Document,
        frames::Frames,
        jobs::{Limits, ber, check, compare, sweep},
        scoreboard::Scoreboard,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn presets() -> Vec<(&'static str, &'static str)> {
        sim::presets()
            .map(|preset| (preset.name, preset.summary()))
            .collect()
    }

    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>, program: PathBuf) -> PyResult<u8> {
        crate::call::apart(py, || Ok(cli::run(arguments, Some(program))))
    }

    /// Panics, so that a test can see what a bug does to the interpreter.
    #[pyfunction]
    fn panic(py: Python, on_worker: bool) -> PyResult<()> {
        let work = || panic!("on request");
        if on_worker {
            crate::call::apart(py, work)
        } else {
            crate::call::here(work)
        }
    }
}

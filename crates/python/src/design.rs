//! Configs and designs.

use std::collections::HashMap;
use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;
use sim::{CodeReport, Format, Report, Result};

use crate::call;
use crate::document::Document;

#[pyclass(frozen, module = "polarsim._native")]
pub struct Source(pub sim::Source);

#[pymethods]
impl Source {
    #[new]
    fn new(py: Python, config: String, settings: Vec<(String, String)>) -> PyResult<Self> {
        call::apart(py, move || {
            let mut source = sim::Source::open(&config)?;
            for (path, value) in &settings {
                source.set(path, value)?;
            }
            Ok(Self(source))
        })
    }
}

#[pyclass(frozen, module = "polarsim._native")]
pub struct Design(pub Arc<sim::Design>);

impl Design {
    /// Does work with the design on a thread of its own, so that Ctrl-C can return at once.
    pub fn apart<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Arc<sim::Design>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let design = self.0.clone();
        call::apart(py, move || work(&design))
    }
}

/// A [`CodeReport`] that owns its design.
struct Code(Arc<sim::Design>);

impl sim::Document for Code {
    fn render(&self, format: Format) -> Result<String> {
        CodeReport::new(&self.0)?.render(format)
    }
}

#[pymethods]
impl Design {
    #[new]
    fn new(py: Python, source: &Source) -> PyResult<Self> {
        let source = source.0.clone();
        call::apart(py, move || Ok(Self(Arc::new(source.design()?))))
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    #[getter]
    fn length(&self) -> u64 {
        self.0.length().get()
    }

    #[getter]
    fn pes(&self) -> u64 {
        self.0.pes()
    }

    #[getter]
    fn is_fixed_point(&self) -> bool {
        self.0.fixed_point().is_some()
    }

    fn sizes(&self, py: Python) -> PyResult<HashMap<&'static str, u64>> {
        let sizes = self.apart(py, |design| design.sizes())?;
        Ok(HashMap::from([
            ("payload_bits", sizes.payload_bits),
            ("information_bits", sizes.information_bits),
            ("transmitted_bits", sizes.transmitted_bits),
            ("llrs", sizes.llrs),
        ]))
    }

    fn frozen<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<bool>>> {
        let frozen = self.apart(py, |design| design.frozen())?;
        Ok(PyArray1::from_vec(py, frozen))
    }

    fn latency(&self, py: Python) -> PyResult<Document> {
        self.apart(py, |design| Ok(Document::new(Report::new(design)?)))
    }

    fn code(&self) -> Document {
        Document::new(Code(self.0.clone()))
    }

    fn encode<'py>(&self, py: Python<'py>, payloads: &[u8]) -> PyResult<Bound<'py, PyArray1<u8>>> {
        let payloads = payloads.to_vec();
        let transmitted = self.apart(py, move |design| design.encode(&payloads))?;
        Ok(PyArray1::from_vec(py, transmitted))
    }
}

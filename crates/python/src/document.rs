//! A result, in any of its forms.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use crate::call;

#[pyclass(frozen, module = "polarsim._native")]
pub struct Document(Arc<dyn sim::Document + Send + Sync>);

impl Document {
    pub fn new(document: impl sim::Document + Send + Sync + 'static) -> Self {
        Self(Arc::new(document))
    }
}

#[pymethods]
impl Document {
    fn render(&self, py: Python, format: String) -> PyResult<String> {
        let document = self.0.clone();
        call::apart(py, move || document.render(format.parse()?))
    }

    fn plot(&self, py: Python, chart: String) -> PyResult<Self> {
        let document = self.0.clone();
        call::apart(py, move || document.plot(chart.parse()?).map(Self::new))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let document = self.0.clone();
        call::apart(py, move || document.save(&path))
    }
}

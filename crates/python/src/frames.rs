//! Frames for the stepped machine, and their traces.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use sim::files::LlrFile;
use sim::trace::{self, Cells, Columns, Filter, Header, Named, Overview};
use sim::{RandomFrames, Run};

use crate::call;
use crate::design::Design;
use crate::document::Document;
use crate::llrs::Llrs;
use crate::noise::Noise;

#[pyclass(frozen, module = "polarsim._native")]
pub struct Frames(pub Arc<sim::Frames>);

/// The payloads and the LLRs of some frames, which Python gets as a dict of flat arrays.
#[derive(IntoPyObject)]
struct Arrays<'py> {
    payloads: Bound<'py, PyArray1<u8>>,
    llrs: Bound<'py, PyArray1<f64>>,
}

/// The two tables of a trace, its overview as SVG and the run's report, which Python gets as a dict.
#[derive(IntoPyObject)]
struct Traced<'py> {
    pes: Bound<'py, PyDict>,
    cycles: Bound<'py, PyDict>,
    overview: String,
    run: Document,
}

/// A Python list of `names`, in which equal names share one string object.
fn name_list<'py>(py: Python<'py>, names: &[&str]) -> PyResult<Bound<'py, PyList>> {
    let mut objects = HashMap::new();
    let list = PyList::empty(py);
    for name in names {
        let object = objects
            .entry(name)
            .or_insert_with(|| PyString::new(py, name));
        list.append(&*object)?;
    }
    Ok(list)
}

fn table(py: Python, columns: Named) -> PyResult<Bound<PyDict>> {
    let table = PyDict::new(py);
    for (name, cells) in columns {
        match cells {
            Cells::Whole(cells) => table.set_item(name, PyArray1::from_vec(py, cells))?,
            Cells::Real(cells) => table.set_item(name, PyArray1::from_vec(py, cells))?,
            Cells::Words(cells) => table.set_item(name, name_list(py, &cells)?)?,
        }
    }
    Ok(table)
}

#[pymethods]
impl Frames {
    #[staticmethod]
    fn random(count: u64, seed: u64, first: u64, noise: Option<Noise>) -> Self {
        let mut random = RandomFrames::default();
        random.count = count;
        random.seed = seed;
        random.first = first;
        random.channel = noise.map(Noise::channel);
        Self(Arc::new(sim::Frames::Random(random)))
    }

    #[staticmethod]
    fn given(py: Python, design: &Design, llrs: Llrs) -> PyResult<Self> {
        let llrs = llrs.borrowed()?;
        let file = call::borrowing(py, || LlrFile::from_memory(&design.0, llrs))?;
        Ok(Self(Arc::new(sim::Frames::File(file))))
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        match &*self.0 {
            sim::Frames::File(file) => file.notes().into(),
            _ => Vec::new(),
        }
    }

    fn arrays<'py>(&self, py: Python<'py>, design: &Design) -> PyResult<Arrays<'py>> {
        let frames = self.0.clone();
        let sent = design.apart(py, move |design| frames.in_memory(design))?;
        Ok(Arrays {
            payloads: PyArray1::from_vec(py, sent.payloads),
            llrs: PyArray1::from_vec(py, sent.llrs),
        })
    }

    fn trace<'py>(&self, py: Python<'py>, design: &Design) -> PyResult<Traced<'py>> {
        let frames = self.0.clone();
        let (mut columns, overview, run) = design.apart(py, move |design| {
            let mut columns = Columns::default();
            let mut overview = Overview::new(&Header::new(design)?);
            let run = Run::new(
                design,
                &frames,
                &mut [Box::new(&mut columns), Box::new(&mut overview)],
            )?;
            Ok((columns, overview.svg(), run))
        })?;
        Ok(Traced {
            pes: table(py, columns.take_pes())?,
            cycles: table(py, columns.take_cycles())?,
            overview,
            run: Document::new(run),
        })
    }

    fn save_trace(
        &self,
        py: Python,
        design: &Design,
        path: PathBuf,
        cycles: Option<String>,
    ) -> PyResult<()> {
        let frames = self.0.clone();
        design.apart(py, move |design| {
            let mut filter = Filter::default();
            filter.cycles = cycles.map(|window| window.parse()).transpose()?;
            let mut traces = [filter.apply(trace::create(&path, &Header::new(design)?)?)];
            Run::new(design, &frames, &mut traces)?;
            let [trace] = traces;
            trace.finish()
        })
    }
}

//! The live scoreboard.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use rtl_check::{Clocking, Report, Testbench, Wire};
use sim::{Error, Result};

use crate::call;
use crate::design::Design;
use crate::document::Document;
use crate::jobs::Checked;
use crate::llrs::Llrs;

/// The attributes of `polarsim.scoreboard.Wiring`.
#[derive(FromPyObject)]
struct Wiring {
    /// Each signal's name, its width, and whether it is signed.
    wires: Vec<(String, usize, bool)>,
    scope: Option<String>,
    finds_edges: bool,
    tick_exponent: i8,
    timing_only: bool,
}

impl Wiring {
    fn testbench(self) -> Testbench {
        let mut wires = Vec::new();
        for (name, width, signed) in &self.wires {
            let mut wire = Wire::new(name, *width);
            wire.signed = *signed;
            wires.push(wire);
        }
        let mut testbench = Testbench::new(wires);
        testbench.scope = self.scope;
        testbench.tick_exponent = self.tick_exponent;
        testbench.timing_only = self.timing_only;
        if self.finds_edges {
            testbench.clocking = Clocking::Changes;
        }
        testbench
    }
}

#[pyclass(frozen, module = "polarsim._native")]
pub struct Scoreboard {
    scoreboard: Mutex<rtl_check::Scoreboard>,
    design: Arc<sim::Design>,
}

impl Scoreboard {
    fn with<T>(&self, work: impl FnOnce(&mut rtl_check::Scoreboard) -> Result<T>) -> PyResult<T> {
        call::here(|| match self.scoreboard.lock() {
            Ok(mut scoreboard) => work(&mut scoreboard),
            Err(_) => Err(Error::new(
                "a bug has stopped this scoreboard; open another",
            )),
        })
    }

    fn document(&self, report: &Report) -> Document {
        Document::new(Checked {
            report: report.clone(),
            design: self.design.clone(),
        })
    }
}

#[pymethods]
impl Scoreboard {
    #[new]
    fn new(design: &Design, map: PathBuf, wiring: Wiring) -> PyResult<Self> {
        let open = || rtl_check::Scoreboard::new(&design.0, &map, wiring.testbench());
        Ok(Self {
            scoreboard: Mutex::new(call::here(open)?),
            design: design.0.clone(),
        })
    }

    fn used_wires(&self) -> PyResult<Vec<usize>> {
        self.with(|scoreboard| Ok(scoreboard.used_wires().into()))
    }

    #[staticmethod]
    fn frame_lengths(design: &Design, map: PathBuf) -> PyResult<Vec<u64>> {
        call::here(|| rtl_check::Scoreboard::frame_lengths(&design.0, &map))
    }

    fn expect(&self, llrs: Llrs) -> PyResult<Vec<String>> {
        let llrs = llrs.borrowed()?;
        self.with(|scoreboard| scoreboard.expect(llrs))
    }

    fn discard(&self) -> PyResult<()> {
        self.with(|scoreboard| {
            scoreboard.discard();
            Ok(())
        })
    }

    fn step(&self, time: u64, values: Vec<(usize, String)>) -> PyResult<Option<Document>> {
        self.with(|scoreboard| {
            for (wire, digits) in &values {
                scoreboard.set(*wire, digits)?;
            }
            Ok(scoreboard.step(time)?.map(|report| self.document(report)))
        })
    }

    fn is_busy(&self) -> PyResult<bool> {
        self.with(|scoreboard| Ok(scoreboard.is_busy()))
    }

    fn finish(&self) -> PyResult<Document> {
        self.with(|scoreboard| Ok(self.document(scoreboard.finish()?)))
    }
}

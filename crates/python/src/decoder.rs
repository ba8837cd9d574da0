//! Batch decoding.

use numpy::{PyArray1, PyReadwriteArray2};
use pyo3::prelude::*;

use crate::call;
use crate::design::Design;
use crate::llrs::Llrs;

#[pyclass(frozen, module = "polarsim._native")]
pub struct Decoder(sim::Decoder);

/// The outcomes of some frames, which Python gets as a dict.
#[derive(IntoPyObject)]
struct Decoded<'py> {
    crc_passed: Option<Bound<'py, PyArray1<bool>>>,
    cycles: Option<Bound<'py, PyArray1<i64>>>,
    notes: Vec<String>,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(py: Python, design: &Design) -> PyResult<Self> {
        design.apart(py, |design| Ok(Self(sim::Decoder::new(design)?)))
    }

    fn payload_places(&self) -> PyResult<Vec<usize>> {
        call::here(|| self.0.payload_places())
    }

    fn decode<'py>(
        &self,
        py: Python<'py>,
        llrs: Llrs,
        mut bits: PyReadwriteArray2<u8>,
        threads: Option<usize>,
    ) -> PyResult<Decoded<'py>> {
        let llrs = llrs.borrowed()?;
        let bits = bits.as_slice_mut()?;
        let decoded = call::borrowing(py, || self.0.decode(llrs, bits, threads))?;
        let signed = |cycles: Vec<u64>| cycles.into_iter().map(u64::cast_signed);
        Ok(Decoded {
            crc_passed: decoded.crc_passed.map(|all| PyArray1::from_vec(py, all)),
            cycles: decoded
                .cycles
                .map(|all| PyArray1::from_iter(py, signed(all))),
            notes: decoded.notes,
        })
    }
}

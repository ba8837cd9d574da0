//! LLRs in a NumPy array, without a copy.

use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use sim::Numbers;
use sim::files::LlrScale;

/// The types of array that can be read in place. The package converts any other array to one of these, in C
/// order.
#[derive(FromPyObject)]
enum Array<'py> {
    F64(PyReadonlyArray2<'py, f64>),
    F32(PyReadonlyArray2<'py, f32>),
    I8(PyReadonlyArray2<'py, i8>),
    I16(PyReadonlyArray2<'py, i16>),
    I32(PyReadonlyArray2<'py, i32>),
    I64(PyReadonlyArray2<'py, i64>),
}

/// The attributes of `polarsim._arrays.Llrs`.
#[derive(FromPyObject)]
pub struct Llrs<'py> {
    array: Array<'py>,
    received: bool,
    quantised: Option<bool>,
}

impl Llrs<'_> {
    pub fn borrowed(&self) -> PyResult<sim::Llrs<'_>> {
        let mut llrs = sim::Llrs::new(match &self.array {
            Array::F64(array) => Numbers::F64(array.as_slice()?),
            Array::F32(array) => Numbers::F32(array.as_slice()?),
            Array::I8(array) => Numbers::I8(array.as_slice()?),
            Array::I16(array) => Numbers::I16(array.as_slice()?),
            Array::I32(array) => Numbers::I32(array.as_slice()?),
            Array::I64(array) => Numbers::I64(array.as_slice()?),
        });
        llrs.received = self.received;
        llrs.scale = match self.quantised {
            Some(true) => Some(LlrScale::Quantised),
            Some(false) => Some(LlrScale::Real),
            None => None,
        };
        Ok(llrs)
    }
}

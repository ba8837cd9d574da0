//! What a measurement needs to know of a design.

use hw_model::Policy;
use polar_core::{Code, Invalid, LlrFormat, Tie};

/// A code and its decoder, without the timing.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    /// The code.
    pub code: &'a Code,
    /// Whether the information bits are read from the codeword instead of from u.
    pub systematic: bool,
    /// Which nodes are decided whole.
    pub policy: &'a Policy,
    /// The arithmetic.
    pub llr: LlrFormat,
    /// The bit that an LLR of 0 decides.
    pub tie: Tie,
}

impl Setup<'_> {
    /// The indices of the information bits.
    pub fn information_set(&self) -> Result<Vec<u32>, Invalid> {
        let mut indices = Vec::new();
        for (index, frozen) in (0..).zip(self.code.frozen()?) {
            if !frozen {
                indices.push(index);
            }
        }
        Ok(indices)
    }
}

//! A value in which the RTL differs from the model.

use std::fmt;

use serde::Serialize;

use crate::map::Quantity;

/// A number of the data path. JSON has it without a decimal point, unless it is −0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number(pub(super) f64);

impl Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0 == 0.0 && self.0.is_sign_negative() {
            serializer.serialize_f64(self.0)
        } else {
            serializer.serialize_i64(self.0 as i64)
        }
    }
}

/// The inputs from which a PE computed a result.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Operands {
    pub(super) a: Number,
    pub(super) b: Number,
    pub(super) partial_sum: Option<u8>,
}

/// The first wrong value of a frame.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct WrongValue {
    /// The decode cycle in which the model has the value. For a chunk of the PEs, this is the cycle of its
    /// issue.
    pub(crate) cycle: u64,
    /// The decode cycle in which the dump shows the value.
    pub(super) seen_cycle: i64,
    /// The time of the clock edge that ends `cycle`.
    pub(crate) time: String,
    /// The index of the entry in the map's `values` that shows the value.
    pub(super) entry: usize,
    pub(super) of: Quantity,
    /// The lane: a PE, a place in a word or a node, or for a metric the slot.
    pub(super) index: usize,
    pub(super) path: Option<usize>,
    /// The name of the value, such as α_2^5.
    pub(super) name: String,
    pub(super) operands: Option<Operands>,
    pub(super) expected: Number,
    /// The RTL's value, or `None` if it is X.
    pub(super) seen: Option<Number>,
    pub(crate) message: String,
}

impl WrongValue {
    /// Writes `message` from the other fields. `op` is the name of the operation that the operands belong to.
    pub(super) fn described(mut self, op: &str) -> Self {
        let mut text = self.name.clone();
        if let Some(path) = self.path.filter(|_| self.of != Quantity::Metrics) {
            text += &format!(" of path {path}");
        }
        let seen = self.seen.map_or("X".into(), |seen| seen.0.to_string());
        text += &format!(" is {seen} in the RTL and {} in the model", self.expected.0);
        if let Some(Operands { a, b, partial_sum }) = self.operands {
            text += &format!("; it is {op} of a = {} and b = {}", a.0, b.0);
            if let Some(sum) = partial_sum {
                text += &format!(", with partial sum {sum}");
            }
        }
        if self.seen_cycle != self.cycle as i64 {
            text += &format!("; the dump has it in cycle {}", self.seen_cycle);
        }
        self.message = text;
        self
    }
}

impl fmt::Display for WrongValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cycle {} ({}): {}", self.cycle, self.time, self.message)
    }
}

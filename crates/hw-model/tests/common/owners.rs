//! A schedule as a line of text.

use hw_model::{Phase, Schedule};
use polar_core::Code;

use super::architecture;

/// A word for each cycle: the operation and its stage, `-` for overhead, or `.` for a stall. A `+`
/// follows where the partial-sum unit works beside it.
pub fn owners(mask: &str, fields: &str) -> String {
    let code = Code::from_mask(mask).unwrap();
    let mut words = Vec::new();
    for activity in Schedule::new(&code, &architecture(fields)).unwrap() {
        let instruction = activity.instruction;
        let word = match activity.phase {
            Phase::Work => format!("{}{}", instruction.op.name(), instruction.node.stage),
            Phase::Before | Phase::After => "-".into(),
            _ => ".".into(),
        };
        words.push(if activity.sums_beside {
            word + "+"
        } else {
            word
        });
    }
    words.join(" ")
}

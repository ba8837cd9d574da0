//! The single settings that give a measured number of cycles.

use super::trial::{Hint, Trial};

/// Single changes to try against the measured total.
const GUESSES: [(&str, &[&str]); 10] = [
    (
        "scheduler",
        &["Sc", "TwoBit", "Precomputation", "Ssc", "FastSsc"],
    ),
    ("scheduler.leaf_bits", &["4", "8"]),
    ("scheduler.skip_leading_frozen", &["true"]),
    (
        "controller",
        &[
            "(decision: OwnCycle)",
            "(decision: OwnCycle, after_last_bit: Nothing)",
            "(decision: WithNextG)",
            "(decision: WithSiblingG)",
        ],
    ),
    ("controller.combine.chunk_cycles", &["1"]),
    ("controller.g.before_cycles", &["1", "2"]),
    ("pe.pipeline_cycles", &["1", "2", "3"]),
    ("memory.read_latency_cycles", &["1", "2"]),
    ("memory.bypass", &["false"]),
    ("memory.ports", &["Single"]),
];

pub(super) fn guesses(trial: &Trial) -> Vec<Hint> {
    let mut settings: Vec<(&str, String)> = Vec::new();
    for (path, values) in GUESSES {
        settings.extend(values.iter().map(|value| (path, value.to_string())));
    }
    for log2 in 0..trial.design.length().log2() {
        settings.push(("pe.count", (1u64 << log2).to_string()));
    }

    let hints = settings
        .iter()
        .map(|(path, value)| trial.guess(path, value));
    hints.flatten().collect()
}

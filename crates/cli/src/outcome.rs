//! What decides the exit status.

/// How a command that ran to its end turned out.
pub enum Outcome {
    Success,
    Mismatch,
}

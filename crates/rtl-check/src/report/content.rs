//! What a check found.

use std::fmt;

use serde::Serialize;
use sim::Design;

use crate::judge::{Class, Seen};
use crate::timeline::NotJudged;
use crate::values::WrongValue;

/// The outcome of one kind of comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Nothing was compared.
    #[default]
    NotChecked,
    /// All that was compared agrees.
    Pass,
    /// Something differs or is missing.
    Fail,
}

/// The result of [`check`](crate::check).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub(crate) name: String,
    pub(crate) dump: String,
    /// Whether at least one frame was checked, and nothing at all is wrong.
    pub passed: bool,
    /// The verdict on the schedule, over all frames.
    pub timing: Verdict,
    /// The verdict on the decoded bits and the values, over all frames.
    pub data: Verdict,
    pub(crate) not_checked: Vec<&'static str>,
    /// What the mapped signals were free to do.
    pub(crate) not_judged: Vec<NotJudged>,
    /// What is wrong with the dump as a whole.
    pub problems: Vec<String>,
    /// Descriptions of the first few gaps, which are the stretches of time that the dump does not show.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) gaps: Vec<String>,
    #[serde(skip_serializing_if = "is_zero")]
    pub(crate) gap_count: u64,
    /// How many frames a testbench cut short with a reset. They are right as far as they got.
    #[serde(skip_serializing_if = "is_zero")]
    pub frames_reset: u64,
    /// How many values inside the decoder were compared.
    #[serde(skip_serializing_if = "is_zero")]
    pub values_checked: u64,
    /// What the user should know about how the LLR file was read.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// A report on each frame that was picked for checking.
    pub frames: Vec<FrameReport>,
    /// The first frame whose timing fails, in detail.
    pub(crate) mismatch: Option<Mismatch>,
    /// A hint at the cause, for the first frame whose data fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) data_hint: Option<String>,
    #[serde(skip)]
    pub(crate) shown: Option<Shown>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl Report {
    /// A report in which nothing has been found yet.
    pub(crate) fn new(
        name: &str,
        dump: String,
        not_checked: Vec<&'static str>,
        not_judged: Vec<NotJudged>,
    ) -> Self {
        Self {
            name: name.into(),
            dump,
            passed: false,
            timing: Verdict::NotChecked,
            data: Verdict::NotChecked,
            not_checked,
            not_judged,
            problems: Vec::new(),
            gaps: Vec::new(),
            gap_count: 0,
            frames_reset: 0,
            values_checked: 0,
            warnings: Vec::new(),
            frames: Vec::new(),
            mismatch: None,
            data_hint: None,
            shown: None,
        }
    }

    /// Sets `passed`, once the verdicts and the problems are final.
    pub(crate) fn conclude(&mut self) {
        self.passed =
            self.problems.is_empty() && self.timing == Verdict::Pass && self.data != Verdict::Fail;
    }
}

/// The frame that the HTML page shows, with the RTL's cycles in it. This is the first frame that fails, or
/// else the first frame.
#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub(crate) frame: u64,
    pub(crate) cycles: Vec<Seen>,
    pub(crate) llrs: Option<Vec<f64>>,
    /// The frame's design, if it differs from the design that the check was given.
    pub(crate) design: Option<Design>,
}

/// What a check found in one frame of the dump.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FrameReport {
    /// The frame's number in the dump, from 1.
    pub frame: u64,
    /// The cycles of the RTL's decode. If the map has no `decoding`, these are the cycles from start to done.
    pub measured_cycles: Option<u64>,
    /// The model's count of the same cycles, or its worst case if only the bounds are known.
    pub expected_cycles: u64,
    /// The model's best case, if only the bounds are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_cycles: Option<u64>,
    /// The number of clock edges from the RTL's start to its done, without `waiting_cycles`.
    pub measured_start_to_done: Option<u64>,
    pub(crate) expected_start_to_done: Option<u64>,
    /// The cycles in which the decoder waited for its neighbours, while the frame was loaded or unloaded.
    pub waiting_cycles: u64,
    /// The verdict on the frame's schedule.
    pub timing: Verdict,
    /// The verdict on the frame's decoded bits and values.
    pub data: Verdict,
    pub(crate) timing_error: Option<Box<Divergence>>,
    pub(crate) data_error: Option<Box<Divergence>>,
    pub(crate) value_error: Option<Box<WrongValue>>,
    /// The name of the frame's config, if the check has several configs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) config: Option<String>,
}

impl FrameReport {
    /// The cycle in which the frame first goes wrong in any way, and a message that says how.
    pub(crate) fn first_error(&self) -> Option<(u64, String)> {
        let value = self
            .value_error
            .iter()
            .map(|wrong| (wrong.cycle, wrong.to_string()));
        let others = self.timing_error.iter().chain(&self.data_error);
        value
            .chain(others.map(|error| (error.cycle, error.to_string())))
            .min_by_key(|(cycle, _)| *cycle)
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.timing == Verdict::Fail || self.data == Verdict::Fail
    }
}

/// Where a frame first goes wrong.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Divergence {
    /// The number of the cycle, counted from the first decode cycle, or from start if the map has no
    /// `decoding`. Any cycle before the decode is 0.
    pub(crate) cycle: u64,
    /// The time of the clock edge that ends the cycle.
    pub(crate) time: String,
    pub(crate) message: String,
}

/// The details of a frame whose timing fails: the cycles around the first difference, the cycles by operation
/// and stage, and hints at the cause.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Mismatch {
    pub(crate) frame: u64,
    /// The first difference within the decode. The frame may have gone wrong sooner, on its way there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) decode_error: Option<Box<Divergence>>,
    pub(crate) around: Vec<Beside>,
    pub(crate) cycles: Vec<Share>,
    pub(crate) hints: Vec<String>,
}

impl Mismatch {
    pub(crate) fn without_cycles(frame: u64) -> Self {
        Self {
            frame,
            ..Self::default()
        }
    }
}

/// One cycle, with what the model does in it beside what the RTL does.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Beside {
    pub(crate) cycle: u64,
    pub(crate) time: String,
    pub(crate) expected: String,
    pub(crate) seen: String,
}

/// The cycles that the model and the RTL each spend on one operation at one stage.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Share {
    pub(crate) op: Class,
    pub(crate) stage: Option<i32>,
    /// How many instructions the model has for this operation and stage.
    #[serde(skip)]
    pub(crate) count: u64,
    pub(crate) model: u64,
    pub(crate) rtl: u64,
}

impl fmt::Display for Divergence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cycle {} ({}): {}", self.cycle, self.time, self.message)
    }
}

//! One decode cycle as the model has it, as the RTL shows it, and whether they agree.

use std::fmt;

use hw_model::{Activity, Architecture, Op, Phase};
use polar_core::Code;
use serde::Serialize;
use waveform::dump::Time;
use waveform::expr::Expr;
use waveform::sampling::Edges;

const BESIDE: &str = ", beside partial sums";

/// The operations that a map can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Class {
    F,
    G,
    Decide,
    PartialSums,
    Sort,
    Copy,
    Update,
    Choose,
    Crc,
    Restart,
    /// None of the mapped conditions holds.
    Other,
    /// A condition is X.
    Unknown,
}

impl Class {
    pub(crate) fn of(op: Op) -> Self {
        match op {
            Op::F | Op::Fg => Self::F,
            Op::G | Op::G0 => Self::G,
            Op::Decide(_) => Self::Decide,
            Op::Store | Op::Combine => Self::PartialSums,
            Op::Sort | Op::Resort => Self::Sort,
            Op::Copy => Self::Copy,
            Op::Update => Self::Update,
            Op::Choose => Self::Choose,
            Op::Crc => Self::Crc,
            Op::Restart => Self::Restart,
            _ => Self::Other,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::F => "f",
            Self::G => "g",
            Self::Decide => "decide",
            Self::PartialSums => "partial_sums",
            Self::Sort => "sort",
            Self::Copy => "copy",
            Self::Update => "update",
            Self::Choose => "choose",
            Self::Crc => "crc",
            Self::Restart => "restart",
            Self::Other => "other",
            Self::Unknown => "X",
        }
    }

    pub(crate) fn has_stage(self) -> bool {
        matches!(self, Self::F | Self::G)
    }
}

/// One decode cycle as the model has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expected {
    pub(crate) op: Op,
    pub(crate) phase: Phase,
    pub(crate) stage: u8,
    /// The first of the node's bits that is not skipped.
    pub(crate) bit: u32,
    /// The first bit of the node, which a counter may show as well.
    pub(super) node_bit: u32,
    pub(crate) sums_beside: bool,
}

impl Expected {
    /// The value at which the RTL's counter of bits starts. It is 0, or the first information bit
    /// in a decoder that skips leading frozen bits.
    pub(crate) fn first_bit(code: &Code, architecture: &Architecture) -> u64 {
        match architecture.scheduler.policy() {
            Ok(policy) if policy.pruning.skip_leading_frozen => code.first_information_bit(),
            _ => 0,
        }
    }

    #[inline]
    pub(crate) fn new(activity: Activity, first_bit: u64) -> Self {
        let node = activity.instruction.node;
        Self {
            op: activity.instruction.op,
            phase: activity.phase,
            stage: node.stage,
            bit: node.offset.max(first_bit) as u32,
            node_bit: node.offset as u32,
            sums_beside: activity.sums_beside,
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.phase, self.phase.stall()) {
            (Phase::Before, _) => f.write_str("overhead before ")?,
            (Phase::After, _) => f.write_str("overhead after ")?,
            (_, Some(cause)) => write!(f, "stall ({}) of ", cause.name())?,
            _ => {}
        }
        write!(
            f,
            "{}, stage {}, bit {}",
            self.op.name(),
            self.stage,
            self.bit
        )?;
        f.write_str(if self.sums_beside { BESIDE } else { "" })
    }
}

/// One decode cycle as the RTL shows it. A field is `None` where it is X or not mapped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    pub(crate) time: Time,
    pub(crate) class: Class,
    pub(crate) stage: Option<i32>,
    pub(crate) bit: Option<i32>,
    pub(crate) sums_beside: Option<bool>,
}

/// The fields of a map that say what a cycle does.
#[derive(Default)]
pub(crate) struct Probe {
    /// The condition of each class of operation, in order of precedence.
    pub(crate) conditions: Vec<(Class, Expr)>,
    pub(crate) stage: Option<Expr>,
    pub(crate) bit_index: Option<Expr>,
    /// The condition under which an overlapped partial-sum unit works. That unit owns no cycle, so
    /// its condition is judged by itself.
    pub(crate) sums_beside: Option<Expr>,
}

impl Probe {
    pub(crate) fn has_operations(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// The class of the model's operation, as far as this map can see it.
    pub(crate) fn visible(&self, op: Op) -> Class {
        let class = Class::of(op);
        let is_mapped = self.conditions.iter().any(|(mapped, _)| *mapped == class);
        if is_mapped { class } else { Class::Other }
    }

    fn class(&self, edges: &Edges) -> Class {
        for (class, condition) in &self.conditions {
            match condition.holds(edges) {
                Some(true) => return *class,
                Some(false) => {}
                None => return Class::Unknown,
            }
        }
        Class::Other
    }

    pub(crate) fn observe(&self, edges: &Edges) -> Seen {
        let number = |expr: &Option<Expr>| expr.as_ref()?.value(edges)?.try_into().ok();
        Seen {
            time: edges.time(),
            class: self.class(edges),
            stage: number(&self.stage),
            bit: number(&self.bit_index),
            sums_beside: self
                .sums_beside
                .as_ref()
                .and_then(|condition| condition.holds(edges)),
        }
    }

    pub(crate) fn agrees(&self, expected: Expected, seen: Seen) -> bool {
        if self.sums_beside.is_some() && seen.sums_beside != Some(expected.sums_beside) {
            return false;
        }
        let class = self.visible(expected.op);
        // While the model waits, the RTL may show nothing, or the operation that waits.
        if expected.phase != Phase::Work {
            return seen.class == class || seen.class == Class::Other;
        }

        let judges_stage = self.stage.is_some() && expected.op.uses_pes();
        let judges_bit =
            self.bit_index.is_some() && (expected.op.uses_pes() || class == Class::Decide);
        let stage_agrees = !judges_stage || seen.stage == Some(expected.stage.into());
        let bit_agrees = !judges_bit
            || seen.bit == Some(expected.bit as i32)
            || seen.bit == Some(expected.node_bit as i32);
        seen.class == class && stage_agrees && bit_agrees
    }

    pub(crate) fn describe(&self, seen: Seen) -> String {
        let show = |value: Option<i32>| value.map_or("X".into(), |value| value.to_string());
        let has_stage = !self.has_operations() || seen.class.has_stage();
        let mut text = String::from(if self.has_operations() {
            seen.class.name()
        } else {
            "decoding"
        });
        if self.stage.is_some() && has_stage {
            text += &format!(", stage {}", show(seen.stage));
        }
        if self.bit_index.is_some() && (has_stage || seen.class == Class::Decide) {
            text += &format!(", bit {}", show(seen.bit));
        }
        match seen.sums_beside {
            Some(true) => text += BESIDE,
            None if self.sums_beside.is_some() => text += ", and `partial_sums` is X",
            _ => {}
        }
        text
    }
}

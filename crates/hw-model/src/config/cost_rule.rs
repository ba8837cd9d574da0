//! Rules that give some operations other costs than the controller's fields do.

use polar_core::{NodeKind, Place, Side};
use serde::{Deserialize, Serialize};

use crate::{ByStage, Instruction, Op};

/// The operations for which the controller charges cycles. Each has the field of the same name in a
/// [`Controller`](crate::Controller).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Charged {
    /// `f` and `fg`.
    F,
    /// `g` and `g0`.
    G,
    /// A decision of any kind.
    Decide,
    /// `store`.
    Store,
    /// `combine`.
    Combine,
    /// `skip`.
    Skip,
}

impl Charged {
    #[inline]
    pub(crate) fn of(op: Op) -> Option<Self> {
        match op {
            Op::F | Op::Fg => Some(Self::F),
            Op::G | Op::G0 => Some(Self::G),
            Op::Decide(_) => Some(Self::Decide),
            Op::Store => Some(Self::Store),
            Op::Combine => Some(Self::Combine),
            Op::Skip => Some(Self::Skip),
            Op::Select | Op::Sort | Op::Resort | Op::Copy | Op::Update => None,
            Op::Stop | Op::Choose | Op::Crc | Op::Restart => None,
        }
    }

    pub(crate) fn makes_partial_sums(self) -> bool {
        matches!(self, Self::Store | Self::Combine)
    }
}

/// Other cycles for the operations that meet all of the rule's conditions. A cost that the rule leaves out stays
/// as it would be without the rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CostRule {
    /// The name under which traces and reports show the rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,

    /// The operation that the rule is for.
    pub op: Charged,
    /// The lowest stage of the operation's node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_stage: Option<u8>,
    /// The highest stage of the operation's node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_stage: Option<u8>,
    /// Whether the operation's node is a left or a right child.
    #[serde(default)]
    pub side: Side,
    /// The kind as which the operation's node is decided. A skipped node is a Rate-0 node, and a node that is split
    /// has no kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<NodeKind>,
    /// Where in the frame the operation's node lies.
    #[serde(default, skip_serializing_if = "Place::is_any")]
    pub place: Place,
    /// The operation that comes just before. A `store` or `combine` counts only for another of those two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub after: Option<Charged>,

    /// Cycles before the first chunk.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub before_cycles: Option<ByStage>,
    /// Cycles per chunk.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chunk_cycles: Option<ByStage>,
    /// Cycles after the last chunk.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub after_cycles: Option<ByStage>,
}

impl CostRule {
    /// A rule for every `op`, which changes no cost yet.
    pub fn new(op: Charged) -> Self {
        Self {
            name: None,
            op,
            min_stage: None,
            max_stage: None,
            side: Side::Both,
            kind: None,
            place: Place::Any,
            after: None,
            before_cycles: None,
            chunk_cycles: None,
            after_cycles: None,
        }
    }

    /// What traces and reports call the rule, if it is the one at `index` of its list.
    pub fn label(&self, index: usize) -> String {
        self.name.clone().unwrap_or(format!("rules.{index}"))
    }

    /// Whether the rule gives any cycle.
    pub(crate) fn has_cycles(&self) -> bool {
        let costs = [&self.before_cycles, &self.chunk_cycles, &self.after_cycles];
        costs.into_iter().flatten().any(|table| !table.is_zero())
    }

    /// Whether the rule applies to `instruction`, which comes after `previous`. The root has no side, and
    /// lies at `root_stage`.
    pub(crate) fn matches(
        &self,
        instruction: Instruction,
        previous: Option<Charged>,
        root_stage: u8,
    ) -> bool {
        let Self {
            op,
            min_stage,
            max_stage,
            side,
            kind,
            place,
            after,
            name: _,
            before_cycles: _,
            chunk_cycles: _,
            after_cycles: _,
        } = self;
        let node = instruction.node;
        let stages = min_stage.unwrap_or(0)..=max_stage.unwrap_or(u8::MAX);
        let is_on_side = match side {
            Side::Both => true,
            Side::Left => node.stage < root_stage && !node.is_right(),
            Side::Right => node.is_right(),
        };
        Charged::of(instruction.op) == Some(*op)
            && stages.contains(&node.stage)
            && is_on_side
            && (kind.is_none() || *kind == instruction.kind)
            && place.holds(node.offset == 0, instruction.last)
            && (after.is_none() || *after == previous)
    }
}

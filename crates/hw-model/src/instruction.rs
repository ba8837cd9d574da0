//! The instructions of a decoding program.

use polar_core::{Node, NodeKind};
use serde::{Deserialize, Serialize};

/// What an instruction does to its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Op {
    /// The PEs compute a left child's LLRs.
    F,
    /// The PEs compute a right child's LLRs, from the left child's partial sums.
    G,
    /// The PEs compute a g whose left child was skipped, so that every partial sum is 0.
    G0,
    /// The PEs compute a left child's LLRs, and both candidates of its sibling's g, in one scan.
    Fg,
    /// The partial sums choose between the candidates of g. It takes no cycle.
    Select,
    /// The node's bits are 0 without any LLR. By default this takes no cycle.
    Skip,
    /// The node's bits are decided from its LLRs.
    Decide(NodeKind),
    /// The decided bits enter the partial-sum unit.
    Store,
    /// The node's partial sums are made from its children's.
    Combine,
    /// Each path forks in two, and the sorter keeps the best.
    Sort,
    /// A pruned sorter puts the paths in order again.
    Resort,
    /// Paths are copied, one after the other.
    Copy,
    /// The paths' bits and metrics are written.
    Update,
    /// The pass ends here if every path has a wrong CRC bit. The test takes no cycle.
    Stop,
    /// The paths are ranked.
    Choose,
    /// Paths are tried against the CRC, one after the other.
    Crc,
    /// The decoder begins another pass.
    Restart,
}

impl Op {
    const PLAIN: [Self; 8] = [
        Self::F,
        Self::G,
        Self::G0,
        Self::Fg,
        Self::Select,
        Self::Skip,
        Self::Store,
        Self::Combine,
    ];
    const OF_PATHS: [Self; 8] = [
        Self::Sort,
        Self::Resort,
        Self::Copy,
        Self::Update,
        Self::Stop,
        Self::Choose,
        Self::Crc,
        Self::Restart,
    ];
    /// The code of the first operation on paths. Waveforms store the codes, so the kinds of node that came
    /// later have their codes after the operations on paths.
    const FIRST_OF_PATHS: usize = 19;
    /// How many kinds of node have their codes before the operations on paths.
    const EARLY_KINDS: usize = Self::FIRST_OF_PATHS - Self::PLAIN.len();
    pub(crate) const COUNT: usize = Self::PLAIN.len() + NodeKind::ALL.len() + Self::OF_PATHS.len();

    /// Every operation, in the order of [`Op::code`].
    pub fn all() -> impl Iterator<Item = Self> {
        let (early_kinds, later_kinds) = NodeKind::ALL.split_at(Self::EARLY_KINDS);
        let decide = |&kind: &NodeKind| Self::Decide(kind);
        Self::PLAIN
            .into_iter()
            .chain(early_kinds.iter().map(decide))
            .chain(Self::OF_PATHS)
            .chain(later_kinds.iter().map(decide))
    }

    /// The number that stands for the operation in waveforms.
    pub fn code(self) -> usize {
        match self {
            Self::F => 0,
            Self::G => 1,
            Self::G0 => 2,
            Self::Fg => 3,
            Self::Select => 4,
            Self::Skip => 5,
            Self::Store => 6,
            Self::Combine => 7,
            Self::Decide(kind) if (kind as usize) < Self::EARLY_KINDS => {
                Self::PLAIN.len() + kind as usize
            }
            Self::Decide(kind) => Self::PLAIN.len() + Self::OF_PATHS.len() + kind as usize,
            Self::Sort => Self::FIRST_OF_PATHS,
            Self::Resort => Self::FIRST_OF_PATHS + 1,
            Self::Copy => Self::FIRST_OF_PATHS + 2,
            Self::Update => Self::FIRST_OF_PATHS + 3,
            Self::Stop => Self::FIRST_OF_PATHS + 4,
            Self::Choose => Self::FIRST_OF_PATHS + 5,
            Self::Crc => Self::FIRST_OF_PATHS + 6,
            Self::Restart => Self::FIRST_OF_PATHS + 7,
        }
    }

    /// The operation's name in reports and traces.
    pub fn name(self) -> &'static str {
        match self {
            Self::Decide(kind) => kind.name(),
            Self::F => "f",
            Self::G => "g",
            Self::G0 => "g0",
            Self::Fg => "fg",
            Self::Select => "select",
            Self::Skip => "skip",
            Self::Store => "store",
            Self::Combine => "combine",
            Self::Sort => "sort",
            Self::Resort => "resort",
            Self::Copy => "copy",
            Self::Update => "update",
            Self::Stop => "stop",
            Self::Choose => "choose",
            Self::Crc => "crc",
            Self::Restart => "restart",
        }
    }

    /// Whether the operation runs on the PE array.
    pub fn uses_pes(self) -> bool {
        matches!(self, Self::F | Self::G | Self::G0 | Self::Fg)
    }
}

impl From<Op> for &str {
    fn from(op: Op) -> Self {
        op.name()
    }
}

impl TryFrom<String> for Op {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(op) = Self::all().find(|op| op.name() == name) {
            return Ok(op);
        }
        let names: Vec<&str> = Self::all().map(Self::name).collect();
        Err(format!(
            "no operation is named `{name}`; choose from {}",
            names.join(", ")
        ))
    }
}

/// One operation on one node. A program is a sequence of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Instruction {
    /// What the instruction does.
    pub op: Op,
    /// The node whose LLRs, bits or partial sums the instruction produces.
    pub node: Node,
    /// Whether a decision takes its LLRs from the PEs' outputs instead of from memory.
    pub merged: bool,
    /// Whether the node holds the last bit that is decided.
    pub last: bool,
    /// Whether the LLRs that the instruction makes also go straight to a node unit, for a merged decision.
    pub(crate) feeds_decision: bool,
    /// Whether a decision puts the paths in order before its first fork.
    pub(crate) resorts: bool,
    /// The kind as which the node is decided, unless it is split.
    pub(crate) kind: Option<NodeKind>,
}

impl Instruction {
    pub(crate) fn new(op: Op, node: Node, last: bool) -> Self {
        Self {
            op,
            node,
            merged: false,
            last,
            feeds_decision: false,
            resorts: false,
            kind: None,
        }
    }

    /// The node whose LLRs the instruction reads from memory, if it reads any.
    pub(crate) fn operand(self) -> Option<Node> {
        match self.op {
            Op::F | Op::G | Op::G0 | Op::Fg => Some(self.node.parent()),
            Op::Decide(_) if self.merged => None,
            Op::Decide(_) => Some(self.node),
            Op::Select | Op::Skip | Op::Store | Op::Combine => None,
            Op::Sort
            | Op::Resort
            | Op::Copy
            | Op::Update
            | Op::Stop
            | Op::Choose
            | Op::Crc
            | Op::Restart => None,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_codes_count_up_from_zero() {
        assert!(
            super::Op::all()
                .map(super::Op::code)
                .eq(0..super::Op::COUNT)
        );
    }
}

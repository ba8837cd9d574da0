//! One rule that lets the decoder decide some nodes whole.

use serde::{Deserialize, Serialize};

use crate::kinds::MAX_SEARCHED_BITS;
use crate::{Node, NodeKind};

const MAX_NAME_CHARACTERS: usize = 64;

/// Which children a rule applies to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Side {
    /// The rule applies to left children, whose LLRs f makes.
    Left,
    /// The rule applies to right children, whose LLRs g makes.
    Right,
    /// The rule applies to any node, the root included.
    #[default]
    Both,
}

/// Where in the frame a rule applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Place {
    /// The rule applies anywhere.
    #[default]
    Any,
    /// The rule applies on the left edge of the tree, to the nodes that hold u0.
    LeftEdge,
    /// The rule applies to the nodes that hold the last bit.
    Last,
}

impl Place {
    /// Whether the rule applies anywhere.
    pub fn is_any(&self) -> bool {
        *self == Self::Any
    }

    /// Whether a node is at this place, given whether it holds the first bit and the last.
    pub fn holds(self, is_first: bool, is_last: bool) -> bool {
        match self {
            Self::Any => true,
            Self::LeftEdge => is_first,
            Self::Last => is_last,
        }
    }
}

/// Where a node lies, as far as the rules can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Position {
    Root,
    LeftEdge,
    Left,
    Right,
    RightEdge,
}

impl Position {
    pub(super) const ALL: [Self; 5] = [
        Self::Root,
        Self::LeftEdge,
        Self::Left,
        Self::Right,
        Self::RightEdge,
    ];

    /// The position of `node` in a tree of `length` bits.
    #[inline(always)]
    pub(super) fn of(node: Node, length: u64) -> Self {
        match (node.offset == 0, node.offset + node.size() == length) {
            (true, true) => Self::Root,
            (true, false) => Self::LeftEdge,
            (false, true) => Self::RightEdge,
            (false, false) if node.is_right() => Self::Right,
            (false, false) => Self::Left,
        }
    }

    pub(super) fn side(self) -> Side {
        match self {
            Self::Root => Side::Both,
            Self::LeftEdge | Self::Left => Side::Left,
            Self::Right | Self::RightEdge => Side::Right,
        }
    }

    fn is_at(self, place: Place) -> bool {
        let is_first = matches!(self, Self::Root | Self::LeftEdge);
        let is_last = matches!(self, Self::Root | Self::RightEdge);
        place.holds(is_first, is_last)
    }
}

/// Permission to decide nodes of one kind whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NodeRule {
    /// The kind of node that the rule is for.
    pub kind: NodeKind,
    /// The size in bits of the smallest node that the rule applies to.
    pub min_size: Option<u64>,
    /// The size in bits of the largest node that the rule applies to.
    pub max_size: Option<u64>,
    /// Whether the rule applies to left children, to right children or to both.
    pub side: Side,
    /// Whether the node is decided as its LLRs are produced, instead of in a scan of memory. By
    /// default only Rate-0 and Rate-1 nodes are merged.
    pub merged: Option<bool>,
    /// Where in the frame the rule applies.
    pub place: Place,
    /// The most sequences that an SR node may have. A node with r repetition children has 2^r.
    pub max_sequences: Option<u64>,
    /// The mask of a [`NodeKind::Pattern`]: u0 first, 1 = frozen. Spaces and `_` may group it.
    pub pattern: Option<String>,
    /// The name under which reports count the nodes of a pattern.
    pub name: Option<String>,
}

impl NodeRule {
    /// The most bits of a pattern.
    pub const MAX_PATTERN_BITS: usize = 1024;

    /// A rule for the nodes of `kind`, of any size and on either side.
    pub fn new(kind: NodeKind) -> Self {
        Self {
            kind,
            min_size: None,
            max_size: None,
            side: Side::Both,
            merged: None,
            place: Place::Any,
            max_sequences: None,
            pattern: None,
            name: None,
        }
    }

    /// Whether the rule's nodes are merged: the value of [`Self::merged`], or else its default.
    pub fn is_merged(&self) -> bool {
        self.merged
            .unwrap_or(matches!(self.kind, NodeKind::Rate0 | NodeKind::Rate1))
    }

    /// Whether each bit of the rule's pattern is frozen. The list is empty if the rule has no pattern.
    pub(super) fn frozen(&self) -> Vec<bool> {
        self.digits().map(|digit| digit == '1').collect()
    }

    fn digits(&self) -> impl Iterator<Item = char> {
        let all = self.pattern.iter().flat_map(|pattern| pattern.chars());
        all.filter(|c| !c.is_whitespace() && *c != '_')
    }

    pub(super) fn allows(&self, stage: u8, position: Position) -> bool {
        let sizes = self.min_size.unwrap_or(1)..=self.max_size.unwrap_or(u64::MAX);
        let has_size = self.pattern.is_none() || self.digits().count() as u64 == 1 << stage;
        let on_side = self.side == Side::Both || self.side == position.side();
        let is_large_enough = stage >= self.kind.min_stage();
        is_large_enough
            && has_size
            && sizes.contains(&(1 << stage))
            && on_side
            && position.is_at(self.place)
    }

    /// What is wrong with the rule by itself, if anything is.
    pub(super) fn fault(&self) -> Option<String> {
        let mut sizes = [self.min_size, self.max_size].into_iter().flatten();
        if !sizes.all(u64::is_power_of_two) {
            return Some("node sizes are powers of two".into());
        }
        if self.kind == NodeKind::Leaf {
            return Some("set the size of a Leaf with leaf_bits".into());
        }
        if let Some(sequences) = self.max_sequences {
            if self.kind != NodeKind::Sr {
                return Some("only an Sr node has sequences; remove max_sequences".into());
            }
            if !sequences.is_power_of_two() {
                return Some("max_sequences is a power of two; use 1, 2, 4 and so on".into());
            }
        }
        if self.kind == NodeKind::Pattern {
            return self.fault_of_pattern().or_else(|| self.fault_of_name());
        }
        (self.pattern.is_some() || self.name.is_some())
            .then(|| "only a Pattern has a mask and a name; remove those".into())
    }

    fn fault_of_pattern(&self) -> Option<String> {
        if let Some(digit) = self.digits().find(|digit| !matches!(digit, '0' | '1')) {
            return Some(format!(
                "the pattern has {digit:?}; write 1 (frozen) or 0, with u0 first"
            ));
        }
        let bits = self.digits().count();
        let most = Self::MAX_PATTERN_BITS;
        let has_size = bits.is_power_of_two() && (2..=most).contains(&bits);
        (!has_size)
            .then(|| format!("the pattern has {bits} bits; use a power of two from 2 to {most}"))
    }

    fn fault_of_name(&self) -> Option<String> {
        let name = self.name.as_deref()?;
        let is_printable = !name.trim().is_empty() && !name.contains(char::is_control);
        if !is_printable || name.chars().count() > MAX_NAME_CHARACTERS {
            return Some(format!(
                "a name is 1 to {MAX_NAME_CHARACTERS} printable characters"
            ));
        }
        let is_taken = ["split", "size"].contains(&name)
            || NodeKind::ALL.iter().any(|kind| kind.name() == name);
        is_taken.then(|| format!("`{name}` names another column of the report; choose another"))
    }

    /// Why no decoder can search the rule's pattern, if none can. The cycles of such a node can still be counted.
    pub fn too_many_codewords(&self) -> Option<String> {
        let information_bits = self.digits().filter(|&digit| digit == '0').count();
        (information_bits > MAX_SEARCHED_BITS).then(|| {
            format!(
                "the pattern has 2^{information_bits} codewords, and the limit is {}, which is \
                 {MAX_SEARCHED_BITS} information bits; use a smaller pattern, or a kind such as GPc or Sr",
                1 << MAX_SEARCHED_BITS
            )
        })
    }
}

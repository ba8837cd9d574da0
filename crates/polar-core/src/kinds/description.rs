//! What makes a kind of node: its masks, its decoder, and its forks in a list.

use super::kind::NodeKind;
use super::recipe::{Chain, Recipe};

/// All that the decoders, the tree and the reports know of one kind.
pub(crate) struct Description {
    /// The kind's name in a config.
    pub(crate) variant: &'static str,
    /// The kind's name in reports and traces, and the name of its node unit.
    pub(crate) name: &'static str,
    /// The stage of the smallest node of the kind.
    pub(crate) smallest_stage: u8,
    pub(crate) masks: Masks,
    pub(crate) decoder: Decoder,
    pub(crate) in_list: InList,
}

/// Which masks a kind has.
#[derive(Clone, Copy)]
pub(crate) enum Masks {
    /// Any mask. A rule may still ask for a certain one.
    Any,
    /// Every bit is frozen, or no bit is.
    Uniform,
    /// The left half is a node of one kind, and the right half a node of another.
    Halves {
        /// The kinds of the two halves of the smallest node.
        smallest: [NodeKind; 2],
        /// The kinds of the two halves of any larger node.
        larger: [NodeKind; 2],
    },
    /// The masks that are a chain and not uniform, and that this function accepts. It also gets the node's stage.
    Chains(fn(Chain, u8) -> bool),
}

/// How one path decodes a node.
#[derive(Clone, Copy)]
pub(crate) enum Decoder {
    /// With f and g between its halves, as SC would.
    ByHalves,
    /// With the same recipe at every size.
    Recipe(Recipe),
    /// With the recipe that this function gives for the node's chain and its stage.
    OfChain(fn(Chain, u8) -> Recipe),
}

/// How a list decodes a node, and so how often it forks there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InList {
    /// The list has a unit of its own for the kind.
    Whole,
    /// With f and g between the halves that `masks` names.
    ByHalves,
    /// With f and g, down to the largest parts for which the list has a unit.
    ByMask,
}

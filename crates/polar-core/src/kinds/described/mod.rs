//! The description of each kind of node.

mod fast_ssc;
mod g_pc;
mod g_rep;
mod pattern;
mod plain;
mod sr;
mod types;

use super::description::{Decoder, Description};
use super::kind::NodeKind;
use super::recipe::Recipe;

impl NodeKind {
    #[inline(always)]
    pub(crate) const fn description(self) -> &'static Description {
        match self {
            Self::Leaf => &plain::LEAF,
            Self::Rate0 => &plain::RATE0,
            Self::Rate1 => &plain::RATE1,
            Self::Rep => &fast_ssc::REP,
            Self::Spc => &fast_ssc::SPC,
            Self::RepSpc => &fast_ssc::REP_SPC,
            Self::Type1 => &types::TYPE1,
            Self::Type2 => &types::TYPE2,
            Self::Type3 => &types::TYPE3,
            Self::Type4 => &types::TYPE4,
            Self::Type5 => &types::TYPE5,
            Self::GRep => &g_rep::G_REP,
            Self::GPc => &g_pc::G_PC,
            Self::Sr => &sr::SR,
            Self::Pattern => &pattern::PATTERN,
        }
    }

    /// The kind's name in reports and traces.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// Whether a single path may add LLRs up as it decodes a node of this kind.
    pub fn may_fold(self) -> bool {
        match self.description().decoder {
            Decoder::Recipe(recipe) => matches!(recipe, Recipe::Fold(_)),
            Decoder::OfChain(_) => true,
            Decoder::ByHalves => self != Self::Leaf,
        }
    }

    /// The stage of the smallest node of this kind.
    pub(crate) fn min_stage(self) -> u8 {
        self.description().smallest_stage
    }
}

//! The generalised repetition node of Condo, Bioglio and Land. All is frozen but a last Rate-1 or
//! parity-check node, whose codeword is repeated.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::recipe::{Chain, Recipe, Source};

pub(super) const G_REP: Description = Description {
    variant: "GRep",
    name: "g_rep",
    smallest_stage: 1,
    masks: Masks::Chains(is_g_rep),
    decoder: Decoder::OfChain(|chain, _| Recipe::Fold(chain)),
    in_list: InList::ByMask,
};

fn is_g_rep(chain: Chain, stage: u8) -> bool {
    let has_its_source = matches!(chain.source, Source::Signs | Source::EvenChecks(1));
    has_its_source && chain.repetitions == 0 && chain.source_stage < stage
}

//! The sequence-repetition node of Zheng et al. It has every mask that is a chain.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::recipe::{Chain, Recipe};

pub(super) const SR: Description = Description {
    variant: "Sr",
    name: "sr",
    smallest_stage: 1,
    masks: Masks::Chains(|_, _| true),
    decoder: Decoder::OfChain(recipe),
    in_list: InList::ByMask,
};

fn recipe(chain: Chain, stage: u8) -> Recipe {
    if chain.source_stage == stage {
        Recipe::Source(chain.source)
    } else {
        Recipe::Fold(chain)
    }
}

//! The generalised parity-check node of Condo, Bioglio and Land. Its first w bits are frozen, and it is w
//! interleaved parity checks.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::recipe::{Chain, Recipe, Source};

pub(super) const G_PC: Description = Description {
    variant: "GPc",
    name: "g_pc",
    smallest_stage: 1,
    masks: Masks::Chains(is_g_pc),
    decoder: Decoder::OfChain(recipe),
    in_list: InList::ByMask,
};

/// Whether just the left half is frozen. As a chain that is a fold, and here each check has two bits.
fn is_half_frozen(chain: Chain, stage: u8) -> bool {
    chain == Chain::of_frozen(stage - 1, Source::Signs)
}

fn is_g_pc(chain: Chain, stage: u8) -> bool {
    let is_checks = chain.source_stage == stage && matches!(chain.source, Source::EvenChecks(_));
    is_checks || is_half_frozen(chain, stage)
}

fn recipe(chain: Chain, stage: u8) -> Recipe {
    if is_half_frozen(chain, stage) {
        return Recipe::Source(Source::EvenChecks(1 << (stage - 1)));
    }
    Recipe::Source(chain.source)
}

//! The nodes that Sarkis et al. add in Fast-SSC.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::kind::NodeKind::{Rate0, Rate1, Rep, Spc};
use crate::kinds::recipe::{Chain, Recipe, Source};

pub(super) const REP: Description = Description {
    variant: "Rep",
    name: "rep",
    smallest_stage: 1,
    masks: Masks::Halves {
        smallest: [Rate0, Rate1],
        larger: [Rate0, Rep],
    },
    decoder: Decoder::Recipe(Recipe::Fold(Chain::of_frozen(0, Source::Signs))),
    in_list: InList::Whole,
};

pub(super) const SPC: Description = Description {
    variant: "Spc",
    name: "spc",
    smallest_stage: 1,
    masks: Masks::Halves {
        smallest: [Rate0, Rate1],
        larger: [Spc, Rate1],
    },
    decoder: Decoder::Recipe(Recipe::Source(Source::EvenChecks(1))),
    in_list: InList::Whole,
};

pub(super) const REP_SPC: Description = Description {
    variant: "RepSpc",
    name: "rep_spc",
    smallest_stage: 2,
    masks: Masks::Halves {
        smallest: [Rep, Spc],
        larger: [Rep, Spc],
    },
    decoder: Decoder::ByHalves,
    in_list: InList::ByHalves,
};

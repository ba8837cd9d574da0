//! The Type-I to Type-V nodes of Hanif and Ardakani.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::kind::NodeKind::{Rate0, Rate1, Rep, Spc, Type1, Type2, Type3, Type4, Type5};
use crate::kinds::recipe::{Chain, Recipe, Source};

pub(super) const TYPE1: Description = Description {
    variant: "Type1",
    name: "type1",
    smallest_stage: 2,
    masks: Masks::Halves {
        smallest: [Rate0, Rate1],
        larger: [Rate0, Type1],
    },
    decoder: Decoder::Recipe(Recipe::Fold(Chain::of_frozen(1, Source::Signs))),
    in_list: InList::ByHalves,
};

pub(super) const TYPE2: Description = Description {
    variant: "Type2",
    name: "type2",
    smallest_stage: 2,
    masks: Masks::Halves {
        smallest: [Spc, Rate1],
        larger: [Rate0, Type2],
    },
    decoder: Decoder::Recipe(Recipe::Fold(Chain::of_frozen(2, Source::EvenChecks(1)))),
    in_list: InList::ByHalves,
};

pub(super) const TYPE3: Description = Description {
    variant: "Type3",
    name: "type3",
    smallest_stage: 2,
    masks: Masks::Halves {
        smallest: [Rate0, Rate1],
        larger: [Type3, Rate1],
    },
    decoder: Decoder::Recipe(Recipe::Source(Source::EvenChecks(2))),
    in_list: InList::ByHalves,
};

pub(super) const TYPE4: Description = Description {
    variant: "Type4",
    name: "type4",
    smallest_stage: 2,
    masks: Masks::Halves {
        smallest: [Rate0, Rep],
        larger: [Type4, Rate1],
    },
    decoder: Decoder::Recipe(Recipe::Source(Source::EqualChecks(4))),
    in_list: InList::ByHalves,
};

pub(super) const TYPE5: Description = Description {
    variant: "Type5",
    name: "type5",
    smallest_stage: 3,
    masks: Masks::Halves {
        smallest: [Rep, Spc],
        larger: [Rate0, Type5],
    },
    decoder: Decoder::Recipe(Recipe::Fold(Chain {
        repetitions: 1 << 2,
        source_stage: 2,
        source: Source::EvenChecks(1),
    })),
    in_list: InList::ByHalves,
};

//! A leaf, and the nodes of SSC.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::recipe::{Recipe, Source};

pub(super) const LEAF: Description = Description {
    variant: "Leaf",
    name: "leaf",
    smallest_stage: 0,
    masks: Masks::Any,
    decoder: Decoder::ByHalves,
    in_list: InList::ByHalves,
};

pub(super) const RATE0: Description = Description {
    variant: "Rate0",
    name: "rate0",
    smallest_stage: 0,
    masks: Masks::Uniform,
    decoder: Decoder::Recipe(Recipe::Source(Source::Zeros)),
    in_list: InList::Whole,
};

pub(super) const RATE1: Description = Description {
    variant: "Rate1",
    name: "rate1",
    smallest_stage: 0,
    masks: Masks::Uniform,
    decoder: Decoder::Recipe(Recipe::Source(Source::Signs)),
    in_list: InList::Whole,
};

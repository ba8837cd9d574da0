//! A user's own mask, which is decoded by trying each of its codewords.

use crate::kinds::description::{Decoder, Description, InList, Masks};
use crate::kinds::recipe::Recipe;

pub(super) const PATTERN: Description = Description {
    variant: "Pattern",
    name: "pattern",
    smallest_stage: 1,
    masks: Masks::Any,
    decoder: Decoder::Recipe(Recipe::Search),
    in_list: InList::ByMask,
};

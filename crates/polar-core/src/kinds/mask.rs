//! Reads the frozen bits of a node, and finds the kinds that they belong to.

use super::description::Masks;
use super::kind::NodeKind;
use super::recipe::{Chain, Source};

/// The frozen bits of one node. They need not be listed, so that a code of any length can be read.
pub(crate) trait Mask: Copy {
    fn stage(self) -> u8;
    /// `Rate0` if all the bits are frozen, `Rate1` if none is, and otherwise `None`.
    fn uniform(self) -> Option<NodeKind>;
    /// The masks of the two children of a node above stage 0.
    fn halves(self) -> [Self; 2];
}

impl Mask for &[bool] {
    fn stage(self) -> u8 {
        self.len().ilog2() as u8
    }

    fn uniform(self) -> Option<NodeKind> {
        let kind = if self[0] {
            NodeKind::Rate0
        } else {
            NodeKind::Rate1
        };
        self.iter()
            .all(|&is_frozen| is_frozen == self[0])
            .then_some(kind)
    }

    fn halves(self) -> [Self; 2] {
        self.split_at(self.len() / 2).into()
    }
}

/// Whether `mask` has just the frozen bits that `listed` has.
pub(crate) fn equals(mask: impl Mask, listed: &[bool]) -> bool {
    if let Some(kind) = mask.uniform() {
        return listed.uniform() == Some(kind);
    }
    let [left, right] = mask.halves();
    let [listed_left, listed_right] = listed.halves();
    equals(left, listed_left) && equals(right, listed_right)
}

/// The number of frozen bits, if they all come before the first information bit.
fn leading_frozen_bits(mut mask: impl Mask) -> Option<u64> {
    let mut count = 0;
    loop {
        match mask.uniform() {
            Some(NodeKind::Rate0) => return Some(count + (1 << mask.stage())),
            Some(_) => return Some(count),
            None => {}
        }
        let [left, right] = mask.halves();
        if left.uniform() == Some(NodeKind::Rate0) {
            count += 1 << left.stage();
            mask = right;
        } else if right.uniform() == Some(NodeKind::Rate1) {
            mask = left;
        } else {
            return None;
        }
    }
}

/// The source that has this mask, if there is one.
fn source_of(mask: impl Mask) -> Option<Source> {
    let size = 1 << mask.stage();
    let frozen_bits = leading_frozen_bits(mask)?;
    if frozen_bits == size {
        Some(Source::Zeros)
    } else if frozen_bits == 0 {
        Some(Source::Signs)
    } else if frozen_bits.is_power_of_two() {
        Some(Source::EvenChecks(frozen_bits))
    } else if (frozen_bits + 1).is_power_of_two() && frozen_bits + 1 < size {
        // The first bits are a repetition node, whose bit is the parity of every check.
        Some(Source::EqualChecks(frozen_bits + 1))
    } else {
        None
    }
}

impl Chain {
    /// The chain that has this mask and the fewest sequences, if the mask is a chain. It folds wherever a left
    /// child is a Rate-0 node.
    pub(crate) fn of(mut mask: impl Mask) -> Option<Self> {
        let mut repetitions = 0;
        loop {
            let can_fold =
                mask.uniform().is_none() && mask.halves()[0].uniform() == Some(NodeKind::Rate0);
            if !can_fold && let Some(source) = source_of(mask) {
                return Some(Self {
                    repetitions,
                    source_stage: mask.stage(),
                    source,
                });
            }
            let [left, right] = mask.halves();
            if !can_fold {
                if !NodeKind::Rep.has(left) {
                    return None;
                }
                repetitions |= 1 << left.stage();
            }
            mask = right;
        }
    }
}

impl NodeKind {
    /// The kinds of the two halves of a node at `stage`, if the kind's masks fix them.
    #[inline]
    pub(super) fn named_halves(self, stage: u8) -> Option<[Self; 2]> {
        let description = self.description();
        match description.masks {
            Masks::Halves { smallest, .. } if stage == description.smallest_stage => Some(smallest),
            Masks::Halves { larger, .. } => Some(larger),
            Masks::Any | Masks::Uniform | Masks::Chains(_) => None,
        }
    }

    /// Whether the kind says by itself which masks it has. A leaf and a pattern may have any.
    pub fn has_own_masks(self) -> bool {
        !matches!(self.description().masks, Masks::Any)
    }

    /// Whether `mask` is one of this kind's.
    pub(crate) fn has(self, mask: impl Mask) -> bool {
        let stage = mask.stage();
        if stage < self.min_stage() {
            return false;
        }
        match self.description().masks {
            Masks::Any => true,
            Masks::Uniform => mask.uniform() == Some(self),
            Masks::Chains(accepts) => {
                mask.uniform().is_none()
                    && Chain::of(mask).is_some_and(|chain| accepts(chain, stage))
            }
            Masks::Halves { .. } => {
                self.named_halves(stage)
                    .is_some_and(|[left_kind, right_kind]| {
                        let [left, right] = mask.halves();
                        let mut halves = [(left_kind, left), (right_kind, right)];
                        // A uniform half is the quicker to rule out.
                        if right_kind == Self::Rate1 {
                            halves.reverse();
                        }
                        halves.into_iter().all(|(kind, half)| kind.has(half))
                    })
            }
        }
    }
}

/// How many sequences a decoder must try for `mask`, if it is a chain.
pub(crate) fn sequences(mask: impl Mask) -> Option<u64> {
    Chain::of(mask).map(Chain::sequences)
}

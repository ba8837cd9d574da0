//! The operations that have been put off, because their stages are not stored.

use polar_core::Node;

use crate::{Instruction, Op};

/// Which operation makes each unstored ancestor of the current node. Each field has a bit for each stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Makers {
    is_g: u64,
    is_g0: u64,
}

impl Makers {
    /// Forgets the operations at `stage` and below, since the walk has moved to a new node of `stage`.
    pub(super) fn forget_up_to(&mut self, stage: u8) {
        let higher_stages = u64::MAX << (stage + 1);
        self.is_g &= higher_stages;
        self.is_g0 &= higher_stages;
    }

    pub(super) fn put_off(&mut self, Instruction { op, node, .. }: Instruction) {
        self.is_g |= u64::from(op == Op::G) << node.stage;
        self.is_g0 |= u64::from(op == Op::G0) << node.stage;
    }

    pub(super) fn of(self, node: Node) -> Instruction {
        let has_stage = |stages: u64| (stages >> node.stage) & 1 == 1;
        let op = if has_stage(self.is_g) {
            Op::G
        } else if has_stage(self.is_g0) {
            Op::G0
        } else {
            Op::F
        };
        Instruction::new(op, node, false)
    }
}

//! The operations that have been put off, because their stages are not stored.

use polar_core::Node;

use crate::{Instruction, Op};

/// Which operation makes each unstored ancestor of the current node. Each field has a bit for each stage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Makers {
    is_g: u64,
    is_g0: u64,
    /// The ancestors that hold the first bit and the last. They are kept only for the rules of costs. The first
    /// is never read, but states that differ in it can have different futures.
    is_first: u64,
    is_last: u64,
    under_way: Vec<UnderWay>,
}

/// An operation that a rule has matched, and that has made some of its chunks but not all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct UnderWay {
    stage: u8,
    rule: u8,
}

impl Makers {
    /// Forgets the operations at `stage` and below, since the walk has moved to a new node of `stage`.
    pub(super) fn forget_up_to(&mut self, stage: u8) {
        let higher_stages = u64::MAX << (stage + 1);
        self.is_g &= higher_stages;
        self.is_g0 &= higher_stages;
        self.is_first &= higher_stages;
        self.is_last &= higher_stages;
    }

    pub(super) fn note_place(&mut self, Instruction { node, last, .. }: Instruction) {
        self.is_first |= u64::from(node.offset == 0) << node.stage;
        self.is_last |= u64::from(last) << node.stage;
    }

    /// Keeps the rule of the operation at `stage`, from its first chunk to its last.
    pub(super) fn keep_rule(&mut self, stage: u8, rule: Option<u8>) {
        self.under_way.retain(|kept| kept.stage != stage);
        self.under_way
            .extend(rule.map(|rule| UnderWay { stage, rule }));
    }

    pub(super) fn kept_rule(&self, stage: u8) -> Option<u8> {
        let kept = self.under_way.iter().find(|kept| kept.stage == stage)?;
        Some(kept.rule)
    }

    pub(super) fn put_off(&mut self, Instruction { op, node, .. }: Instruction) {
        self.is_g |= u64::from(op == Op::G) << node.stage;
        self.is_g0 |= u64::from(op == Op::G0) << node.stage;
    }

    pub(super) fn of(&self, node: Node) -> Instruction {
        let has_stage = |stages: u64| (stages >> node.stage) & 1 == 1;
        let op = if has_stage(self.is_g) {
            Op::G
        } else if has_stage(self.is_g0) {
            Op::G0
        } else {
            Op::F
        };
        Instruction::new(op, node, has_stage(self.is_last))
    }
}

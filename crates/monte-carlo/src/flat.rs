//! The machine's program without what cannot change a bit.

use hw_model::{Op, Policy, Program};
use polar_core::{Code, Invalid, NodeKind, NodeRule, Side};

use crate::setup::Setup;

/// An operation on the node of 2^`stage` bits from u_`offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatStep {
    pub(crate) op: Op,
    pub(crate) stage: u8,
    pub(crate) offset: u32,
}

/// The program in f, g and special nodes alone. Leaves and REP-SPC nodes are bit-equal to their
/// parts, precomputation to plain g, and computing LLRs for frozen bits to skipping them.
pub(crate) fn flat_program(setup: Setup) -> Result<Vec<FlatStep>, Invalid> {
    let mut policy = setup.policy.clone();
    policy.precompute = false;
    policy.pruning.skip_rate0 = true;
    let mut flat = Vec::new();
    flatten(setup.code, &policy, 0, &mut flat)?;
    Ok(flat)
}

/// Appends the steps of a code that starts at u_`first`.
fn flatten(
    code: &Code,
    policy: &Policy,
    first: u32,
    flat: &mut Vec<FlatStep>,
) -> Result<(), Invalid> {
    let frozen = code.frozen()?;
    for instruction in Program::new(code, policy) {
        let node = instruction.node;
        let offset = first + node.offset as u32;
        let op = match instruction.op {
            Op::Store => continue,
            Op::Decide(NodeKind::Leaf) if node.stage == 0 => {
                let is_frozen = frozen[node.offset as usize];
                Op::Decide(if is_frozen {
                    NodeKind::Rate0
                } else {
                    NodeKind::Rate1
                })
            }
            Op::Decide(kind @ (NodeKind::Leaf | NodeKind::RepSpc)) => {
                let part = Code::from_frozen(&frozen[node.range()])?;
                flatten(&part, &parts_of(kind), offset, flat)?;
                continue;
            }
            op => op,
        };
        flat.push(FlatStep {
            op,
            stage: node.stage,
            offset,
        });
    }
    Ok(())
}

/// The policy that takes a node of this kind apart.
fn parts_of(kind: NodeKind) -> Policy {
    let mut policy = Policy::default();
    if kind == NodeKind::RepSpc {
        for (kind, side) in [(NodeKind::Rep, Side::Left), (NodeKind::Spc, Side::Right)] {
            let mut rule = NodeRule::new(kind);
            rule.side = side;
            policy.pruning.rules.push(rule);
        }
    }
    policy
}

//! Holds an f or g back until its LLRs are needed.

use crate::{Instruction, Op, Policy};

/// The f and g that wait for the skips which follow them in the tree's order. Each makes the operands of the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Held(Vec<Instruction>);

impl Held {
    fn may_wait(&self, policy: &Policy, instruction: Instruction) -> bool {
        let stage = instruction.node.stage;
        // An operation whose stage is not stored does nothing in its own turn, so it needs no operands yet.
        let is_put_off = !self.0.is_empty() && policy.unstored_stages.contains(stage);
        instruction.op.uses_pes()
            && !instruction.feeds_decision
            && (policy.on_demand.contains(stage) || is_put_off)
    }

    /// Takes the next instruction in the tree's order, and gives `emit` those that run now.
    pub(super) fn pass(
        &mut self,
        policy: &Policy,
        instruction: Instruction,
        mut emit: impl FnMut(Instruction),
    ) {
        if self.may_wait(policy, instruction) {
            return self.0.push(instruction);
        }
        if instruction.op == Op::Combine {
            // Both children were skipped, so nothing needs the node's LLRs.
            self.0.pop_if(|newest| newest.node == instruction.node);
        }
        if instruction.op != Op::Skip {
            self.0.drain(..).for_each(&mut emit);
        }
        emit(instruction);
    }
}

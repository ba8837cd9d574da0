//! The program: the only description of what happens in which order.

use polar_core::{Code, Fork, Node, Role, Subtree, Tree};

use crate::{Instruction, Op, Policy};

/// An instruction, or a split node that is still to be expanded.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Run(Instruction),
    Descend { subtree: Subtree, last: bool },
}

fn run(op: Op, node: Node, last: bool) -> Step {
    Step::Run(Instruction {
        op,
        node,
        merged: false,
        last,
    })
}

/// The steps of a node whose LLRs exist, or are not needed.
#[inline]
pub(crate) fn visit((subtree, role): (Subtree, Role), last: bool, emit: &mut impl FnMut(Step)) {
    let node = subtree.node;
    match role {
        Role::Split => emit(Step::Descend { subtree, last }),
        Role::Skipped => emit(run(Op::Skip, node, last)),
        Role::Decided { kind, merged } => {
            emit(Step::Run(Instruction {
                op: Op::Decide(kind),
                node,
                merged,
                last,
            }));
            emit(run(Op::Store, node, last));
        }
    }
}

/// The steps of a split node.
#[inline]
pub(crate) fn expand(
    [left, right]: Fork,
    precompute: bool,
    last: bool,
    emit: &mut impl FnMut(Step),
) {
    let (to_left, to_right) = match (left.1 == Role::Skipped, right.1 == Role::Skipped) {
        (false, false) if precompute => (Some(Op::Fg), Some(Op::Select)),
        (false, false) => (Some(Op::F), Some(Op::G)),
        (false, true) => (Some(Op::F), None),
        (true, false) => (None, Some(Op::G0)),
        (true, true) => (None, None),
    };
    for (op, child, last) in [
        (to_left, left, last && to_right.is_none()),
        (to_right, right, last),
    ] {
        if let Some(op) = op {
            emit(run(op, child.0.node, last));
        }
        visit(child, last, emit);
    }
    emit(run(Op::Combine, left.0.node.parent(), last));
}

/// The instructions that decode one frame, generated as they are needed.
#[derive(Clone, Debug)]
pub struct Program<'a> {
    tree: Tree<'a>,
    precompute: bool,
    /// The next step is on top.
    stack: Vec<Step>,
}

impl<'a> Program<'a> {
    /// The program for `code` under `policy`.
    pub fn new(code: &'a Code, policy: &Policy) -> Self {
        let tree = Tree::new(code, &policy.pruning);
        let mut stack = Vec::new();
        visit(tree.root(), true, &mut |step| stack.push(step));
        stack.reverse();
        Self {
            tree,
            precompute: policy.precompute,
            stack,
        }
    }
}

impl Iterator for Program<'_> {
    type Item = Instruction;

    fn next(&mut self) -> Option<Instruction> {
        loop {
            match self.stack.pop()? {
                Step::Run(instruction) => return Some(instruction),
                Step::Descend { subtree, last } => {
                    let base = self.stack.len();
                    expand(
                        self.tree.fork(subtree),
                        self.precompute,
                        last,
                        &mut |step| self.stack.push(step),
                    );
                    self.stack[base..].reverse();
                }
            }
        }
    }
}

//! The program: the only description of what happens in which order.

use polar_core::{Code, Fork, Node, NodeKind, Role, Subtree, Tree, Visit};

use crate::{Instruction, Op, Policy};

/// An instruction, or a split node that is still to be expanded.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Run(Instruction),
    Descend { subtree: Subtree, last: bool },
}

fn run(op: Op, node: Node, last: bool) -> Step {
    Step::Run(Instruction::new(op, node, last))
}

/// The steps of a node whose LLRs exist, or are not needed.
#[inline]
pub(crate) fn visit(Visit { subtree, role }: Visit, last: bool, emit: &mut impl FnMut(Step)) {
    let node = subtree.node;
    match role {
        Role::Split => emit(Step::Descend { subtree, last }),
        Role::Skipped => emit(run(Op::Skip, node, last)),
        Role::Decided { kind, merged } => {
            let decide = Instruction::new(Op::Decide(kind), node, last);
            emit(Step::Run(Instruction { merged, ..decide }));
            emit(run(Op::Store, node, last));
        }
    }
}

/// The steps of a child whose LLRs `op` makes.
#[inline]
fn reach(op: Op, child: Visit, last: bool, emit: &mut impl FnMut(Step)) {
    emit(Step::Run(Instruction {
        feeds_decision: matches!(child.role, Role::Decided { merged: true, .. }),
        ..Instruction::new(op, child.subtree.node, last)
    }));
    visit(child, last, emit);
}

/// The steps of a split node.
#[inline]
pub(crate) fn expand(
    Fork { left, right }: Fork,
    policy: &Policy,
    last: bool,
    emit: &mut impl FnMut(Step),
) {
    if left.role == Role::Skipped {
        visit(left, last && right.role == Role::Skipped, emit);
        if right.role == Role::Skipped {
            visit(right, last, emit);
        } else {
            reach(Op::G0, right, last, emit);
        }
    } else if right.role == Role::Skipped {
        reach(Op::F, left, last, emit);
        visit(right, last, emit);
    } else if policy.precompute {
        reach(Op::Fg, left, false, emit);
        reach(Op::Select, after_select(left, right, policy), last, emit);
    } else {
        reach(Op::F, left, false, emit);
        reach(Op::G, right, last, emit);
    }
    emit(run(Op::Combine, left.subtree.node.parent(), last));
}

/// A right child under precomputation. Its decision can be merged only while the PEs' output
/// register holds all its candidates: they are one chunk, and the PEs have done nothing since.
#[inline]
fn after_select(left: Visit, right: Visit, policy: &Policy) -> Visit {
    let is_held = left.role != Role::Split && policy.fits_one_chunk(right.subtree.node);
    match right.role {
        Role::Decided { kind, .. } if !is_held && kind != NodeKind::Rate0 => Visit {
            role: Role::Decided {
                kind,
                merged: false,
            },
            ..right
        },
        _ => right,
    }
}

/// The instructions that decode one frame, generated as they are needed.
#[derive(Clone, Debug)]
pub struct Program<'a> {
    tree: Tree<'a>,
    policy: Policy,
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
            policy: policy.clone(),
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
                    let fork = self.tree.fork(subtree);
                    expand(fork, &self.policy, last, &mut |step| self.stack.push(step));
                    self.stack[base..].reverse();
                }
            }
        }
    }
}

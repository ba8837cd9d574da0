//! The program: the only description of what happens in which order.

use polar_core::{Code, Fork, Node, NodeKind, Part, Role, Subtree, Tree, Visit};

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

/// What turns nodes into steps.
#[derive(Clone, Copy)]
pub(crate) struct Expander<'a> {
    pub(crate) code: &'a Code,
    pub(crate) policy: &'a Policy,
}

impl Expander<'_> {
    /// The steps of a whole pass.
    pub(crate) fn pass(self, root: Visit, emit: &mut impl FnMut(Step)) {
        let has = self.policy.has;
        let node = root.subtree.node;
        if has.restart {
            emit(run(Op::Restart, node, false));
        }
        self.visit(root, true, emit);
        if has.list {
            emit(run(Op::Choose, node, true));
        }
        if has.crc {
            emit(run(Op::Crc, node, true));
        }
    }

    /// The steps of a node whose LLRs exist, or are not needed.
    #[inline]
    fn visit(self, Visit { subtree, role }: Visit, last: bool, emit: &mut impl FnMut(Step)) {
        let node = subtree.node;
        match role {
            Role::Split => emit(Step::Descend { subtree, last }),
            Role::Skipped => emit(run(Op::Skip, node, last)),
            Role::Decided { kind, merged } => {
                let decide = Instruction {
                    merged,
                    ..Instruction::new(Op::Decide(kind), node, last)
                };
                if self.policy.has.list {
                    self.decide_for_list(kind, decide, emit);
                } else {
                    emit(Step::Run(decide));
                }
                if self.policy.has.stop && self.may_stop_after(node) {
                    emit(run(Op::Stop, node, last));
                }
                emit(run(Op::Store, node, last));
            }
        }
    }

    fn decide_for_list(self, kind: NodeKind, decide: Instruction, emit: &mut impl FnMut(Step)) {
        let Instruction { node, last, .. } = decide;
        let has = self.policy.has;
        let forks = self.forks(kind, node);
        let follows_frozen_bit = || {
            self.code.is_frozen(node.offset) || self.code.is_frozen(node.offset.saturating_sub(1))
        };
        let resorts = has.resort && forks > 0 && follows_frozen_bit();
        emit(Step::Run(Instruction { resorts, ..decide }));
        if resorts {
            emit(run(Op::Resort, node, last));
        }
        for _ in 0..forks {
            emit(run(Op::Sort, node, last));
            if has.copy {
                emit(run(Op::Copy, node, last));
            }
        }
        if has.update {
            emit(run(Op::Update, node, last));
        }
    }

    /// How often a list forks while it decides `node`.
    fn forks(self, kind: NodeKind, node: Node) -> u64 {
        let limits = self.policy.forks.unwrap_or_default();
        let mut forks = 0;
        kind.for_each_part_in_list(node, |part| match part {
            Part::Decide(NodeKind::Leaf, bit) if self.code.is_frozen(bit.offset) => {}
            Part::Decide(NodeKind::Leaf, _) => forks += 1,
            Part::Decide(kind, node) => forks += limits.forks(kind, node.size()),
            Part::F(_) | Part::G(_) | Part::Combine(_) => {}
        });
        forks
    }

    /// Whether the node settles some bits of the CRC, but not the last.
    fn may_stop_after(self, node: Node) -> bool {
        self.code.outer().is_some_and(|outer| {
            let settled = outer.settled(node.offset + node.size());
            settled != outer.settled(node.offset) && settled != outer.settled(u64::MAX)
        })
    }

    /// The steps of a child whose LLRs `op` makes.
    #[inline]
    fn reach(self, op: Op, mut child: Visit, last: bool, emit: &mut impl FnMut(Step)) {
        if let Role::Decided { merged, .. } = &mut child.role {
            *merged |= self.policy.unstored_stages >> child.subtree.node.stage & 1 == 1;
        }
        emit(Step::Run(Instruction {
            feeds_decision: matches!(child.role, Role::Decided { merged: true, .. }),
            ..Instruction::new(op, child.subtree.node, last)
        }));
        self.visit(child, last, emit);
    }

    /// The steps of a split node.
    #[inline]
    pub(crate) fn expand(
        self,
        Fork { left, right }: Fork,
        last: bool,
        emit: &mut impl FnMut(Step),
    ) {
        if left.role == Role::Skipped {
            self.visit(left, last && right.role == Role::Skipped, emit);
            if right.role == Role::Skipped {
                self.visit(right, last, emit);
            } else {
                self.reach(Op::G0, right, last, emit);
            }
        } else if right.role == Role::Skipped {
            self.reach(Op::F, left, last, emit);
            self.visit(right, last, emit);
        } else if self.policy.precompute {
            self.reach(Op::Fg, left, false, emit);
            self.reach(Op::Select, self.after_select(left, right), last, emit);
        } else {
            self.reach(Op::F, left, false, emit);
            self.reach(Op::G, right, last, emit);
        }
        emit(run(Op::Combine, left.subtree.node.parent(), last));
    }

    /// A right child under precomputation. Its decision can be merged only while the PEs' output
    /// register holds all its candidates: they are one chunk, and the PEs have done nothing since.
    #[inline]
    fn after_select(self, left: Visit, right: Visit) -> Visit {
        let is_held = left.role != Role::Split && self.policy.fits_one_chunk(right.subtree.node);
        let needs_llrs = |kind| kind != NodeKind::Rate0 || self.policy.has.list;
        match right.role {
            Role::Decided { kind, .. } if !is_held && needs_llrs(kind) => Visit {
                role: Role::Decided {
                    kind,
                    merged: false,
                },
                ..right
            },
            Role::Decided { .. } | Role::Split | Role::Skipped => right,
        }
    }
}

/// The instructions of one pass over a frame, generated as they are needed.
#[derive(Clone, Debug)]
pub struct Program<'a> {
    code: &'a Code,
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
        Expander { code, policy }.pass(tree.root(), &mut |step| stack.push(step));
        stack.reverse();
        Self {
            code,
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
                    let expander = Expander {
                        code: self.code,
                        policy: &self.policy,
                    };
                    expander.expand(fork, last, &mut |step| self.stack.push(step));
                    self.stack[base..].reverse();
                }
            }
        }
    }
}

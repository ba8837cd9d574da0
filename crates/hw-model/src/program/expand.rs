//! The program: the only description of what happens in which order.

use std::collections::VecDeque;

use polar_core::{Code, Fork, Node, NodeKind, Part, Role, Subtree, Tree, Visit};

use super::demand::Held;
use super::last::Last;
use crate::{Instruction, Op, Policy};

/// An item of a program that is being generated: an instruction, or a subtree that stands for many.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    /// An instruction that is complete.
    Run(Instruction),
    /// A split node whose instructions are still to be generated. `last` says whether it holds the last bit
    /// that is decided.
    Descend { subtree: Subtree, last: bool },
}

fn run(op: Op, node: Node, last: bool) -> Item {
    Item::Run(Instruction::new(op, node, last))
}

/// An instruction on a node that has this `role`.
#[inline]
fn instruction_on(role: Role, op: Op, node: Node, last: bool) -> Instruction {
    let kind = match role {
        Role::Split => None,
        Role::Skipped => Some(NodeKind::Rate0),
        Role::Decided { kind, .. } => Some(kind),
    };
    Instruction {
        kind,
        ..Instruction::new(op, node, last)
    }
}

/// Generates the instructions of one node of the tree at a time, and leaves its split children for later.
/// Each method hands its items to `emit` in the order in which they are run.
#[derive(Clone, Copy)]
pub(crate) struct Expander<'a> {
    pub(crate) code: &'a Code,
    pub(crate) policy: &'a Policy,
}

impl Expander<'_> {
    /// Emits a whole pass: the tree from its root, and what comes before and after it.
    pub(crate) fn pass(self, root: Visit, emit: &mut impl FnMut(Item)) {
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

    /// Emits the work on a node whose LLRs exist, or are not needed.
    #[inline]
    fn visit(self, Visit { subtree, role }: Visit, last: bool, emit: &mut impl FnMut(Item)) {
        let node = subtree.node;
        match role {
            Role::Split => emit(Item::Descend { subtree, last }),
            Role::Skipped => emit(Item::Run(instruction_on(role, Op::Skip, node, last))),
            Role::Decided { kind, merged } => {
                let decide = Instruction {
                    merged,
                    ..instruction_on(role, Op::Decide(kind), node, last)
                };
                if self.policy.has.list {
                    self.decide_for_list(kind, decide, emit);
                } else {
                    emit(Item::Run(decide));
                }
                if self.policy.has.stop && self.may_stop_after(node) {
                    emit(run(Op::Stop, node, last));
                }
                emit(Item::Run(instruction_on(role, Op::Store, node, last)));
            }
        }
    }

    /// Emits the decision of a list, and the sorts and copies that follow it.
    fn decide_for_list(self, kind: NodeKind, decide: Instruction, emit: &mut impl FnMut(Item)) {
        let Instruction { node, last, .. } = decide;
        let has = self.policy.has;
        let forks = self.forks(kind, node);
        let resorts = has.resort && forks > 0 && self.follows_frozen_bit(node);
        emit(Item::Run(Instruction { resorts, ..decide }));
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

    /// Whether the first bit of `node` is frozen, or the bit before it. A frozen bit changes the metrics without
    /// a sort, and so may have put the paths out of order.
    fn follows_frozen_bit(self, node: Node) -> bool {
        let bit_before = node.offset.saturating_sub(1);
        self.code.is_frozen(node.offset) || self.code.is_frozen(bit_before)
    }

    /// How often a list forks while it decides `node`.
    fn forks(self, kind: NodeKind, node: Node) -> u64 {
        let limits = self.policy.forks.unwrap_or_default();
        let mut forks = 0;
        let is_frozen = |bit| self.code.is_frozen(bit);
        kind.for_each_part_in_list(node, is_frozen, |part| match part {
            Part::Decide(NodeKind::Leaf, bit) if self.code.is_frozen(bit.offset) => {}
            Part::Decide(NodeKind::Leaf, _) => forks += 1,
            Part::Decide(kind, node) => forks += limits.forks(kind, node.size()),
            Part::F(_) | Part::G(_) | Part::Combine(_) => {}
        });
        forks
    }

    /// Whether the node settles some bits of the CRC, but not the last.
    fn may_stop_after(self, node: Node) -> bool {
        let Some(outer) = self.code.outer() else {
            return false;
        };
        let settled_before = outer.settled(node.offset);
        let settled_after = outer.settled(node.offset + node.size());
        let all_checks = outer.settled(u64::MAX);
        settled_after != settled_before && settled_after != all_checks
    }

    /// Emits `op`, which makes the LLRs of `child`, and then the work on that child.
    #[inline]
    fn reach(self, op: Op, mut child: Visit, last: bool, emit: &mut impl FnMut(Item)) {
        let node = child.subtree.node;
        let mut feeds_decision = false;
        if let Role::Decided { merged, .. } = &mut child.role {
            // A stage that is not stored has no memory that a decision could scan.
            if self.policy.unstored_stages.contains(node.stage) {
                *merged = true;
            }
            feeds_decision = *merged;
        }
        emit(Item::Run(Instruction {
            feeds_decision,
            ..instruction_on(child.role, op, node, last)
        }));
        self.visit(child, last, emit);
    }

    /// Emits the work on a split node that has these children.
    #[inline]
    pub(crate) fn expand(self, children: Fork, last: Last, emit: &mut impl FnMut(Item)) {
        let Fork { left, right } = children;
        let skips_left = left.role == Role::Skipped;
        let skips_right = right.role == Role::Skipped;
        let Last {
            node: last,
            left_child: left_is_last,
        } = last;

        if skips_left {
            self.visit(left, left_is_last, emit);
        } else if self.policy.precompute && !skips_right {
            self.reach(Op::Fg, left, left_is_last, emit);
        } else {
            self.reach(Op::F, left, left_is_last, emit);
        }

        if skips_right {
            self.visit(right, last, emit);
        } else if skips_left {
            self.reach(Op::G0, right, last, emit);
        } else if self.policy.precompute {
            self.reach(Op::Select, self.after_select(children), last, emit);
        } else {
            self.reach(Op::G, right, last, emit);
        }

        emit(run(Op::Combine, left.subtree.node.parent(), last));
    }

    /// The right child as precomputation can decide it. Its decision can be merged only while the PEs' output
    /// register holds all its candidates: they must be one chunk, and the PEs must have done nothing since.
    #[inline]
    fn after_select(self, Fork { left, right }: Fork) -> Visit {
        let Role::Decided { kind, .. } = right.role else {
            return right;
        };
        let is_held = left.role != Role::Split && self.policy.fits_one_chunk(right.subtree.node);
        let needs_llrs = kind != NodeKind::Rate0 || self.policy.has.list;
        if is_held || !needs_llrs {
            return right;
        }
        let merged = false;
        Visit {
            role: Role::Decided { kind, merged },
            ..right
        }
    }
}

/// The instructions of one pass over a frame, generated as they are needed.
#[derive(Clone, Debug)]
pub struct Program<'a> {
    code: &'a Code,
    tree: Tree<'a>,
    policy: Policy,
    /// The items that have been generated but not yet taken. The next one is on top.
    stack: Vec<Item>,
    held: Held,
    /// The instructions that were held, and come next.
    released: VecDeque<Instruction>,
}

impl<'a> Program<'a> {
    /// The program for `code` under `policy`.
    pub fn new(code: &'a Code, policy: &Policy) -> Self {
        let tree = Tree::new(code, &policy.pruning);
        let mut stack = Vec::new();
        Expander { code, policy }.pass(tree.root(), &mut |item| stack.push(item));
        stack.reverse();
        Self {
            code,
            tree,
            policy: policy.clone(),
            stack,
            held: Held::default(),
            released: VecDeque::new(),
        }
    }

    fn next_in_tree_order(&mut self) -> Option<Instruction> {
        loop {
            match self.stack.pop()? {
                Item::Run(instruction) => return Some(instruction),
                Item::Descend { subtree, last } => {
                    let base = self.stack.len();
                    let children = self.tree.fork(subtree);
                    let expander = Expander {
                        code: self.code,
                        policy: &self.policy,
                    };
                    expander.expand(
                        children,
                        Last::of(&self.tree, children, last),
                        &mut |item| self.stack.push(item),
                    );
                    self.stack[base..].reverse();
                }
            }
        }
    }
}

impl Iterator for Program<'_> {
    type Item = Instruction;

    fn next(&mut self) -> Option<Instruction> {
        if self.policy.on_demand.is_empty() {
            return self.next_in_tree_order();
        }
        while self.released.is_empty() {
            let instruction = self.next_in_tree_order()?;
            self.held.pass(&self.policy, instruction, |due| {
                self.released.push_back(due)
            });
        }
        self.released.pop_front()
    }
}

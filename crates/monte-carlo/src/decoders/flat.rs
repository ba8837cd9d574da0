//! The machine's program without what cannot change a bit.

use hw_model::{Op, Policy, Program};
use polar_core::{Arithmetic, Code, Invalid, Node, NodeKind};

/// An operation on the node of 2^`stage` bits from u_`offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatStep {
    /// `Decide(Leaf)` is a parity-check bit. `Resort` comes before its node, and is for its first fork.
    pub(crate) op: Op,
    stage: u8,
    /// Whether it is part of a leaf of several bits.
    is_in_leaf: bool,
    offset: u32,
}

impl FlatStep {
    /// That of its f or g.
    #[inline(always)]
    pub(crate) fn arithmetic<A: Arithmetic>(self, of_decoder: A) -> A {
        let pe = of_decoder.at_stage(self.stage);
        if self.is_in_leaf { pe.in_leaf() } else { pe }
    }
    #[inline(always)]
    pub(crate) fn node(self) -> Node {
        Node {
            stage: self.stage,
            offset: self.offset.into(),
        }
    }
}

struct Flattener<'a> {
    code: &'a Code,
    /// Whether decisions are made as forks.
    forks: bool,
    /// Whether the node that is being decided is a leaf.
    is_in_leaf: bool,
    steps: Vec<FlatStep>,
}

impl Flattener<'_> {
    fn push(&mut self, op: Op, node: Node) {
        self.steps.push(FlatStep {
            op,
            stage: node.stage,
            is_in_leaf: self.is_in_leaf,
            offset: node.offset as u32,
        });
    }

    fn decide(&mut self, kind: NodeKind, node: Node) {
        let has_own_decoder = !self.forks && !matches!(kind, NodeKind::Leaf | NodeKind::RepSpc);
        if let Some([left_kind, right_kind]) = kind.halves(node.stage).filter(|_| !has_own_decoder)
        {
            let [left, right] = node.children();
            self.push(Op::F, left);
            self.decide(left_kind, left);
            self.push(Op::G, right);
            self.decide(right_kind, right);
            return self.push(Op::Combine, node);
        }
        let is_parity_bit = self
            .code
            .outer()
            .is_some_and(|outer| outer.parity_place(node).is_some());
        let kind = match kind {
            NodeKind::Leaf if is_parity_bit => NodeKind::Leaf,
            NodeKind::Leaf if self.code.is_frozen(node.offset) => NodeKind::Rate0,
            NodeKind::Leaf if self.forks => NodeKind::Rep,
            NodeKind::Leaf => NodeKind::Rate1,
            _ => kind,
        };
        self.push(Op::Decide(kind), node);
    }
}

/// The program in f, g and special nodes alone. A node that is decoded by halves is bit-equal to its
/// parts, precomputation to plain g, and computing LLRs for frozen bits to skipping them.
pub(crate) fn flat_program(code: &Code, policy: &Policy) -> Result<Vec<FlatStep>, Invalid> {
    code.length().listed()?;
    let mut policy = policy.clone();
    policy.precompute = false;
    policy.pruning.skip_rate0 = true;
    let mut flat = Flattener {
        code,
        forks: policy.forks.is_some(),
        is_in_leaf: false,
        steps: Vec::new(),
    };
    let mut program = Program::new(code, &policy).peekable();
    while let Some(instruction) = program.next() {
        match instruction.op {
            Op::Decide(kind) => {
                if program.next_if(|next| next.op == Op::Resort).is_some() {
                    flat.push(Op::Resort, instruction.node);
                }
                flat.is_in_leaf = kind == NodeKind::Leaf;
                flat.decide(kind, instruction.node);
                flat.is_in_leaf = false;
            }
            Op::F | Op::G | Op::G0 | Op::Skip | Op::Combine | Op::Stop => {
                flat.push(instruction.op, instruction.node)
            }
            _ => {}
        }
    }
    Ok(flat.steps)
}

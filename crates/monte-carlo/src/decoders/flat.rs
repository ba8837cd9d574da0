//! The machine's program, without the instructions that cannot change a bit.

use hw_model::{Op, Policy, Program};
use polar_core::{Arithmetic, Code, Invalid, Node, NodeKind, Part};

/// All that the SIMD decoders can be asked to do. Each operation does what the [`Op`] of the same name does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FlatOp {
    F,
    G,
    G0,
    Skip,
    /// Decides a node that has no halves. `Decide(Leaf)` is a parity-check bit.
    Decide(NodeKind),
    Combine,
    /// Puts the paths in order before a node's first fork. It comes before the parts of that node.
    Resort,
    Stop,
}

/// An operation on the node of 2^`stage` bits that starts at bit `offset` of u.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatInstruction {
    pub(crate) op: FlatOp,
    stage: u8,
    /// The kind of the node that is being decided by halves, if this is one of its parts.
    inside: Option<NodeKind>,
    offset: u32,
}

impl FlatInstruction {
    /// The arithmetic of this f or g, in a decoder whose PEs have `arithmetic`.
    #[inline(always)]
    pub(crate) fn arithmetic<A: Arithmetic>(self, arithmetic: A) -> A {
        let pe = arithmetic.at_stage(self.stage);
        match self.inside {
            Some(kind) => kind.inner_arithmetic(pe),
            None => pe,
        }
    }

    #[inline(always)]
    pub(crate) fn node(self) -> Node {
        Node {
            stage: self.stage,
            offset: self.offset.into(),
        }
    }
}

/// Collects the flat instructions of one program.
struct Flattener<'a> {
    code: &'a Code,
    /// Whether decisions are made as forks.
    forks: bool,
    instructions: Vec<FlatInstruction>,
}

impl Flattener<'_> {
    fn push(&mut self, op: FlatOp, node: Node, inside: Option<NodeKind>) {
        self.instructions.push(FlatInstruction {
            op,
            stage: node.stage,
            inside,
            offset: node.offset as u32,
        });
    }

    /// Adds the parts of a node that the machine decides with one instruction.
    fn decide(&mut self, whole: NodeKind, node: Node) {
        let forks = self.forks;
        let code = self.code;
        let push_part = |part| {
            let (op, node) = match part {
                Part::F(child) => (FlatOp::F, child),
                Part::G(child) => (FlatOp::G, child),
                Part::Decide(NodeKind::Leaf, bit) => (FlatOp::Decide(self.kind_of_bit(bit)), bit),
                Part::Decide(kind, node) => (FlatOp::Decide(kind), node),
                Part::Combine(node) => (FlatOp::Combine, node),
            };
            self.push(op, node, Some(whole));
        };
        if forks {
            whole.for_each_part_in_list(node, |bit| code.is_frozen(bit), push_part);
        } else {
            whole.for_each_part(node, push_part);
        }
    }

    /// The kind whose decoder decides a single bit. Only a parity-check bit stays a leaf.
    fn kind_of_bit(&self, bit: Node) -> NodeKind {
        let outer = self.code.outer();
        if outer.is_some_and(|outer| outer.parity_place(bit).is_some()) {
            NodeKind::Leaf
        } else if self.code.is_frozen(bit.offset) {
            NodeKind::Rate0
        } else if self.forks {
            NodeKind::Rep
        } else {
            NodeKind::Rate1
        }
    }
}

/// The program in f, g and nodes without halves. It gives the machine's bits, because a node that is decoded
/// by halves equals its parts, precomputation equals plain g, and the LLRs of frozen bits can be skipped.
pub(crate) fn flat_program(code: &Code, policy: &Policy) -> Result<Vec<FlatInstruction>, Invalid> {
    code.length().listed()?;
    let mut policy = policy.clone().in_tree_order();
    policy.precompute = false;
    policy.pruning.skip_rate0 = true;
    let mut flat = Flattener {
        code,
        forks: policy.forks.is_some(),
        instructions: Vec::new(),
    };
    let mut program = Program::new(code, &policy).peekable();
    while let Some(instruction) = program.next() {
        let node = instruction.node;
        match instruction.op {
            Op::Decide(kind) => {
                if program.next_if(|next| next.op == Op::Resort).is_some() {
                    flat.push(FlatOp::Resort, node, None);
                }
                flat.decide(kind, node);
            }
            Op::F => flat.push(FlatOp::F, node, None),
            Op::G => flat.push(FlatOp::G, node, None),
            Op::G0 => flat.push(FlatOp::G0, node, None),
            Op::Skip => flat.push(FlatOp::Skip, node, None),
            Op::Combine => flat.push(FlatOp::Combine, node, None),
            Op::Stop => flat.push(FlatOp::Stop, node, None),
            // A SIMD decoder does the work of these within a decision, or after the whole program.
            Op::Store | Op::Sort | Op::Copy | Op::Update | Op::Choose | Op::Crc | Op::Restart => {}
            other => unreachable!("a program without precomputation has no {other:?}"),
        }
    }
    Ok(flat.instructions)
}

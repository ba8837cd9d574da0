//! The PEs and pipeline registers of an unrolled decoder.
//!
//! A value is held from the cycle that makes it to the last that uses it. A register holds it for one
//! interval, until the next frame's comes, and so it needs one for each interval that it lives.

use std::collections::HashMap;

use polar_core::{Code, Invalid, Node, NodeKind};

use crate::control::{Controller, Order};
use crate::timing::Rules;
use crate::{Architecture, FrameCycles, Instruction, Op, Program};

/// The PEs and pipeline registers of one path of an unrolled decoder.
#[derive(Debug)]
pub(crate) struct Unrolled {
    pub(crate) pes: u64,
    /// How many LLRs the registers of each stage hold, the channel's stage included.
    pub(crate) llrs: Vec<u64>,
    pub(crate) partial_sums: u64,
}

/// When the LLRs of a node are made and last used.
#[derive(Clone, Copy, Debug)]
struct Life {
    first: u64,
    last: u64,
    /// How many values are held for each LLR: 2 for the candidates of a precomputed g, and else 1.
    versions: u64,
}

/// Follows the orders of one frame, and counts the PEs and registers that they need.
struct Counter {
    interval: u64,
    /// The present cycle. The first cycle of loading is cycle 0.
    cycle: u64,
    llrs: HashMap<Node, Life>,
    /// The cycle in which each node's partial sums were made. Sums that are always 0 need no
    /// register, and have no entry.
    sums: HashMap<Node, u64>,
    counted: Unrolled,
}

impl Counter {
    fn make_llrs(&mut self, node: Node, versions: u64) {
        let life = Life {
            first: self.cycle,
            last: self.cycle,
            versions,
        };
        self.llrs.insert(node, life);
    }

    fn use_llrs(&mut self, node: Node) {
        if let Some(life) = self.llrs.get_mut(&node) {
            life.last = self.cycle;
        }
    }

    fn take(&mut self, instruction: Instruction, first: u32, count: u32) {
        let Instruction { op, node, .. } = instruction;
        if let Some(operand) = instruction.operand() {
            self.use_llrs(operand);
        }
        if op.uses_pes() && first == 0 {
            self.counted.pes += u64::from(count);
            self.make_llrs(node, 1);
            if op == Op::Fg {
                self.make_llrs(node.sibling(), 2);
            }
        }
    }

    fn complete(&mut self, Instruction { op, node, .. }: Instruction) {
        match op {
            Op::Decide(NodeKind::Rate0) => {}
            Op::Decide(_) => {
                self.use_llrs(node);
                self.sums.insert(node, self.cycle);
            }
            Op::Combine => {
                for child in node.children() {
                    self.retire(child);
                }
                self.sums.insert(node, self.cycle);
            }
            Op::F | Op::G | Op::G0 | Op::Fg | Op::Select | Op::Skip | Op::Store => {}
            Op::Sort
            | Op::Resort
            | Op::Copy
            | Op::Update
            | Op::Stop
            | Op::Choose
            | Op::Crc
            | Op::Restart => {}
        }
    }

    /// Counts the registers of a node that nothing uses after this cycle.
    fn retire(&mut self, node: Node) {
        if let Some(Life {
            first,
            last,
            versions,
        }) = self.llrs.remove(&node)
        {
            let registers = versions * (last - first).div_ceil(self.interval);
            self.counted.llrs[usize::from(node.stage)] += registers * node.size();
        }
        if let Some(first) = self.sums.remove(&node) {
            self.counted.partial_sums += (self.cycle - first).div_ceil(self.interval) * node.size();
        }
    }
}

impl Unrolled {
    pub(crate) fn new(
        code: &Code,
        architecture: &Architecture,
        frame: FrameCycles,
        interval: u64,
    ) -> Result<Self, Invalid> {
        let length = code.length();
        let root = Node {
            stage: length.log2(),
            offset: 0,
        };
        let mut counter = Counter {
            interval,
            cycle: 0,
            llrs: HashMap::new(),
            sums: HashMap::new(),
            counted: Self {
                pes: 0,
                llrs: vec![0; usize::from(root.stage) + 1],
                partial_sums: 0,
            },
        };
        counter.make_llrs(root, 1);
        counter.cycle = frame.load.saturating_sub(1) + frame.setup;

        let program = Program::new(code, &architecture.policy(length)?);
        let mut controller = Controller::new(Rules::new(architecture, length)?, program);
        let mut orders = Vec::new();
        while controller.next_cycle(&mut orders) {
            for order in orders.drain(..) {
                match order {
                    Order::Cycle(_) => counter.cycle += 1,
                    Order::Take {
                        instruction,
                        first,
                        count,
                    } => counter.take(instruction, first, count),
                    Order::Complete(instruction) => counter.complete(instruction),
                    Order::Read(_) | Order::Write(_) | Order::WriteSums { .. } => {}
                }
            }
        }
        // The codeword is held into the cycle in which the frame is done.
        counter.cycle += frame.unload + frame.finish + 1;
        counter.retire(root);
        Ok(counter.counted)
    }
}

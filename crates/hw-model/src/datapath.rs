//! The wires between the blocks: it carries out the controller's orders, and tells the listener.

use polar_core::{Arithmetic, Llr, Node, NodeKind, Tie, encode};

use crate::blocks::{
    BankPorts, LlrBanks, NodeUnits, OperandRegister, Order, PartialSumUnit, PeArray, Transfer,
};
use crate::event::{Listen, Viewed};
use crate::timing::Rules;
use crate::{Event, Fault, Instruction, Op, Policy};

#[derive(Debug)]
pub(crate) struct Datapath<A: Arithmetic> {
    rules: Rules,
    arithmetic: A,
    tie: Tie,
    root: Node,
    /// The frozen-bit ROM.
    frozen: Vec<bool>,

    ports: BankPorts,
    channel: LlrBanks<A::Llr>,
    banks: LlrBanks<A::Llr>,
    operands: OperandRegister<A::Llr>,
    pes: PeArray<A>,
    node_units: NodeUnits<A::Llr>,
    partial_sums: PartialSumUnit,

    /// By stage: the right child whose LLRs are candidates that a `select` has chosen among.
    selected: Vec<Option<Node>>,
    /// The decided bits of u.
    pub(crate) bits: Vec<u8>,
    pub(crate) cycle: u64,
}

impl<A: Arithmetic<Llr: Viewed>> Datapath<A> {
    pub(crate) fn new(
        arithmetic: A,
        tie: Tie,
        rules: &Rules,
        frozen: Vec<bool>,
        policy: &Policy,
    ) -> Self {
        let Rules {
            architecture,
            layout,
        } = rules;
        let root = Node {
            stage: layout.channel_stage,
            offset: 0,
        };
        let precompute = policy.precompute;
        let pe_latency = architecture.memory.read_latency_cycles + architecture.pe.pipeline_cycles;
        Self {
            rules: rules.clone(),
            arithmetic,
            tie,
            root,
            ports: BankPorts::new(&architecture.memory),
            channel: LlrBanks::new(layout, root.stage..root.stage + 1, 0, false),
            banks: LlrBanks::new(layout, 0..root.stage, rules.write_to_read(), precompute),
            operands: OperandRegister::new(root, precompute),
            pes: PeArray::new(arithmetic, pe_latency.into(), root, precompute),
            node_units: NodeUnits::new(root),
            partial_sums: PartialSumUnit::new(root),
            selected: vec![None; usize::from(root.stage) + 1],
            bits: vec![0; frozen.len()],
            frozen,
            cycle: 0,
        }
    }

    /// Resets every block, and fills the channel memory. A merged root is decided as it is loaded.
    pub(crate) fn load(&mut self, llrs: &[f64], root_is_merged: bool) {
        self.cycle = 0;
        self.ports.reset();
        self.banks.reset();
        self.operands.reset();
        self.pes.reset();
        self.node_units.reset();
        self.partial_sums.reset();
        self.selected.fill(None);
        self.channel.load(&self.rules.layout, llrs);
        if root_is_merged {
            let llrs: Vec<A::Llr> = llrs.iter().map(|&llr| Llr::from_f64(llr)).collect();
            self.node_units.receive(self.root, 0, &llrs, 0);
        }
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub(crate) fn codeword(&self) -> &[u8] {
        self.partial_sums.peek(self.root)
    }

    /// Carries out orders up to the end of `last_cycle`, and returns how many.
    pub(crate) fn run(
        &mut self,
        orders: &[Order],
        last_cycle: u64,
        listener: &mut impl Listen,
    ) -> Result<usize, Fault> {
        for (done, order) in orders.iter().enumerate() {
            match order {
                Order::Cycle(_) if self.cycle == last_cycle => return Ok(done),
                &Order::Cycle(activity) => {
                    self.cycle += 1;
                    listener.tell(|| Event::Cycle {
                        cycle: self.cycle,
                        activity,
                    });
                }
                Order::Read(transfer) => self.read(transfer, listener)?,
                Order::Write(transfer) => self.write(transfer, listener)?,
                Order::Take {
                    instruction,
                    first,
                    count,
                } => {
                    let first = *first as usize;
                    let count = *count as usize;
                    if instruction.op.uses_pes() {
                        self.compute(instruction, first, count, listener)?;
                    } else {
                        self.pass(instruction.node, first, count)?;
                    }
                }
                Order::Complete(instruction) => self.complete(instruction, listener)?,
            }
        }
        Ok(orders.len())
    }

    #[inline(always)]
    fn is_selected(&self, node: Node) -> bool {
        self.selected[usize::from(node.stage)] == Some(node)
    }

    #[inline(always)]
    fn read(&mut self, transfer: &Transfer, listener: &mut impl Listen) -> Result<(), Fault> {
        if let Some(access) = transfer.access(false) {
            self.ports.serve(access, self.cycle)?;
            listener.tell(|| Event::Access(access));
        }
        let node = transfer.node;
        let writer = if self.is_selected(node) {
            node.sibling()
        } else {
            node
        };
        let memory = if node.stage == self.root.stage {
            &self.channel
        } else {
            &self.banks
        };
        self.operands
            .gather(transfer, memory.read(transfer, writer, self.cycle)?);
        Ok(())
    }

    #[inline(always)]
    fn write(&mut self, transfer: &Transfer, listener: &mut impl Listen) -> Result<(), Fault> {
        if let Some(access) = transfer.access(true) {
            self.ports.serve(access, self.cycle)?;
            listener.tell(|| Event::Access(access));
        }
        let cells = self
            .pes
            .pop(transfer.node, transfer.piece.count as usize, self.cycle)?;
        self.banks
            .write(transfer, &self.pes.results, cells, self.cycle)
    }

    /// Where the gathered LLRs of `node` are candidates, lets the partial sums choose among them.
    #[inline(always)]
    fn choose_candidates(&mut self, node: Node, first: usize, count: usize) -> Result<(), Fault> {
        if self.is_selected(node) {
            let sums = self.partial_sums.get(node.sibling(), self.cycle)?;
            self.operands.select(first, count, sums);
        }
        Ok(())
    }

    /// The PEs take a chunk.
    #[inline(always)]
    fn compute(
        &mut self,
        instruction: &Instruction,
        first: usize,
        count: usize,
        listener: &mut impl Listen,
    ) -> Result<(), Fault> {
        let Instruction { op, node, .. } = *instruction;
        self.choose_candidates(node.parent(), first, count)?;
        let operands = self.operands.take(node.parent(), count, self.cycle)?;
        let sums = match op {
            Op::G => &self.partial_sums.get(node.sibling(), self.cycle)?[first..first + count],
            _ => &[],
        };
        self.pes.compute(op, node, &operands, sums, self.cycle);

        let newest = &self.pes.newest;
        let results = &self.pes.results.llrs[newest.cells.clone()];
        if instruction.feeds_decision {
            self.node_units
                .receive(node, first, results, newest.arrival);
        }
        listener.tell(|| {
            let candidates = self
                .pes
                .results
                .candidates
                .as_ref()
                .filter(|_| op == Op::Fg);
            let view = |plane| Viewed::view(&Vec::as_slice(plane)[newest.cells.clone()]);
            Event::Compute {
                index: node.offset + first as u64,
                operands: [operands.lower, operands.upper].map(Viewed::view),
                sums,
                results: Viewed::view(results),
                candidates: candidates.map(|both| both.each_ref().map(view)),
                bypassed: operands.any_fresh && self.rules.architecture.memory.bypass,
            }
        });
        Ok(())
    }

    /// A node unit takes a chunk of a pass over memory.
    fn pass(&mut self, node: Node, first: usize, count: usize) -> Result<(), Fault> {
        self.choose_candidates(node, first, count)?;
        let operands = self.operands.take(node, count, self.cycle)?;
        let arrival = self.cycle + u64::from(self.rules.architecture.memory.read_latency_cycles);
        let half = node.size() as usize / 2;
        self.node_units
            .receive(node, first, operands.lower, arrival);
        self.node_units
            .receive(node, half + first, operands.upper, arrival);
        Ok(())
    }

    #[inline(always)]
    fn complete(
        &mut self,
        instruction: &Instruction,
        listener: &mut impl Listen,
    ) -> Result<(), Fault> {
        let node = instruction.node;
        match instruction.op {
            Op::Decide(kind) => return self.decide(kind, instruction, listener),
            Op::Select => return self.select(instruction),
            Op::Store => self
                .partial_sums
                .store(node, self.node_units.codeword(node, self.cycle)?),
            Op::Combine => self.partial_sums.combine(node, self.cycle)?,
            _ => {
                self.partial_sums.store_zeros(node);
                return Ok(());
            }
        }
        listener.tell(|| Event::PartialSums {
            instruction: *instruction,
            bits: self.partial_sums.peek(node),
        });
        Ok(())
    }

    /// From now on the node's LLRs are candidates. A merged decision gets them only if the PEs'
    /// output register still holds them all.
    fn select(&mut self, instruction: &Instruction) -> Result<(), Fault> {
        let node = instruction.node;
        let sums = self.partial_sums.get(node.sibling(), self.cycle)?;
        self.selected[usize::from(node.stage)] = Some(node);

        let newest = &self.pes.newest;
        let holds_all = newest.node == node.sibling() && newest.cells.len() == sums.len();
        if let Some(candidates) = &self.pes.results.candidates
            && instruction.feeds_decision
            && holds_all
        {
            for (index, (cell, &sum)) in newest.cells.clone().zip(sums).enumerate() {
                let llr = candidates[usize::from(sum)][cell];
                self.node_units.receive(node, index, &[llr], newest.arrival);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn decide(
        &mut self,
        kind: NodeKind,
        instruction: &Instruction,
        listener: &mut impl Listen,
    ) -> Result<(), Fault> {
        let node = instruction.node;
        // Rate-0 nodes have no unit, since their bits need no LLRs.
        if let Some(unit) = self.rules.architecture.node_units.get(kind) {
            self.node_units
                .check_input(node, unit.latency_cycles.at(node.stage), self.cycle)?;
        }
        let frozen = &self.frozen[node.range()];
        let codeword = self
            .node_units
            .decide(self.arithmetic, self.tie, kind, node, frozen);
        let bits = &mut self.bits[node.range()];
        if let [bit] = bits {
            *bit = codeword[0];
        } else {
            bits.copy_from_slice(codeword);
            encode(bits);
        }
        listener.tell(|| Event::Decided {
            instruction: *instruction,
            llrs: Viewed::view(self.node_units.llrs(node)),
            bits,
        });
        Ok(())
    }
}

#[cfg(test)]
mod tests;

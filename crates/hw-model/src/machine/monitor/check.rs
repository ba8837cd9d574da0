//! Each kind of order: what it needs, and the actions that carry it out.

use polar_core::{Node, NodeKind};

use super::pipeline::{Chunk, Pipeline};
use super::ports::BankPorts;
use super::registers::{Gathered, NewestNodes};
use super::sums::SumsMemory;
use super::words::Words;
use crate::control::{Order, Transfer};
use crate::machine::blocks::Action;
use crate::timing::{Piece, Rules, pairs};
use crate::{Fault, Instruction, Op};

/// Checks each order against what the hardware holds, and turns the order into actions.
#[derive(Debug)]
pub(crate) struct Monitor {
    root: Node,
    rules: Rules,
    cycle: u64,

    ports: BankPorts,
    channel: Words,
    memory: Words,
    operands: Gathered,
    /// How many pairs of the chunk in the operand register the PEs have taken already.
    pairs_taken: u32,
    /// For each stage that is not stored, how many lanes of its register hold recomputed LLRs.
    remade_lanes: Vec<u32>,
    pipeline: Pipeline,
    unit_input: Gathered,
    /// The node whose codeword is at the node units' output.
    decided: Option<Node>,
    /// The nodes whose partial sums exist.
    summed: NewestNodes,
    sums_memory: SumsMemory,
    /// The right children whose LLRs are candidates, in the words of their left siblings.
    selected: NewestNodes,
    /// The right children whose skipped siblings have been given their metrics.
    weighed: NewestNodes,
}

impl Monitor {
    /// A monitor in the state that the hardware has once a frame is loaded.
    pub(crate) fn new(rules: &Rules) -> Self {
        let Rules {
            architecture,
            layout,
            ..
        } = rules;
        let root = Node {
            stage: layout.channel_stage,
            offset: 0,
        };
        Self {
            root,
            rules: rules.clone(),
            cycle: 0,
            ports: BankPorts::new(&architecture.memory),
            channel: Words::loaded(layout),
            memory: Words::new(layout, 0..root.stage, rules.write_to_read()),
            operands: Gathered::default(),
            pairs_taken: 0,
            remade_lanes: vec![0; root.stage.into()],
            pipeline: Pipeline::new(architecture.pe.pipeline_cycles.into()),
            unit_input: Gathered::default(),
            decided: None,
            summed: NewestNodes::new(root),
            sums_memory: SumsMemory::new(&architecture.partial_sums),
            selected: NewestNodes::new(root),
            weighed: NewestNodes::new(root),
        }
    }

    /// Appends the actions of an order, unless the hardware cannot carry it out.
    pub(crate) fn follow(&mut self, order: &Order, actions: &mut Vec<Action>) -> Result<(), Fault> {
        match *order {
            Order::Cycle(_) => {
                self.cycle += 1;
                actions.push(Action::Cycle);
            }
            Order::Read(transfer) => actions.push(self.read(&transfer)?),
            Order::Write(transfer) => actions.push(self.write(&transfer)?),
            Order::Take {
                instruction,
                first,
                count,
            } if instruction.op.uses_pes() => {
                if self.rules.architecture.in_flight.is_some() {
                    self.compute_part(instruction, first, count, actions)?;
                } else {
                    self.compute(instruction, first, count, actions)?;
                }
            }
            Order::Take {
                instruction,
                first,
                count,
            } => self.scan(instruction.node, first, count, actions)?,
            Order::WriteSums { node, bits } => self.sums_memory.write(node, bits, self.cycle),
            Order::Complete(instruction) => self.complete(instruction, actions)?,
        }
        Ok(())
    }

    fn read(&mut self, transfer: &Transfer) -> Result<Action, Fault> {
        if let Some(access) = transfer.access(false) {
            self.ports.serve(access, self.cycle)?;
        }
        let node = transfer.node;
        let writer = if self.selected.contains(node) {
            node.sibling()
        } else {
            node
        };
        let words = if node == self.root {
            &self.channel
        } else {
            &self.memory
        };
        let found = words.read(transfer, writer, self.cycle)?;
        self.operands.add(node, transfer.piece.count, self.cycle);
        self.operands.any_fresh |=
            found.is_fresh && !self.rules.layout.is_in_flip_flops(node.stage);

        let cell = found.first_cell;
        let place = transfer.piece.index_in_chunk as u32;
        let count = transfer.piece.count as u32;
        Ok(if node == self.root {
            Action::ReadChannel { cell, place, count }
        } else {
            Action::Read {
                stage: node.stage,
                cell,
                place,
                count,
            }
        })
    }

    fn write(&mut self, transfer: &Transfer) -> Result<Action, Fault> {
        if let Some(access) = transfer.access(true) {
            self.ports.serve(access, self.cycle)?;
        }
        let count = transfer.piece.count as u32;
        Ok(Action::Write {
            result: self.pipeline.pop(transfer.node, count, self.cycle)?,
            cell: self.memory.write(transfer, self.cycle)?,
            count,
        })
    }

    fn need_sums(&self, node: Node) -> Result<(), Fault> {
        if self.summed.contains(node) {
            Ok(())
        } else {
            Err(Fault::SumsNotReady(self.cycle, node))
        }
    }

    /// Empties the operand register, which must hold `count` pairs of `node`.
    fn take_operands(
        &mut self,
        node: Node,
        first: u32,
        count: u32,
        actions: &mut Vec<Action>,
    ) -> Result<Gathered, Fault> {
        let llrs = node.size().min(2 * u64::from(count));
        let operands = self.operands.take(node, llrs, self.cycle)?;
        if self.selected.contains(node) {
            self.need_sums(node.sibling())?;
            actions.push(Action::SelectOperands {
                stage: node.stage,
                first,
                count,
            });
        }
        Ok(operands)
    }

    /// The PEs take a chunk, or only its first `count` pairs if older frames leave too few PEs. The
    /// other pairs wait in the operand register.
    fn compute_part(
        &mut self,
        instruction: Instruction,
        first: u32,
        count: u32,
        actions: &mut Vec<Action>,
    ) -> Result<(), Fault> {
        let waiting = self.operands.split_off(2 * u64::from(count));
        let rest = (waiting.llrs / 2) as u32;
        if rest > 0 {
            actions.push(Action::SplitOperands { count, rest });
        }
        self.compute(instruction, first, count, actions)?;
        if rest > 0 {
            actions.push(Action::AdvanceOperands { count, rest });
            self.operands = waiting;
            self.pairs_taken += count;
        } else {
            self.pairs_taken = 0;
        }
        Ok(())
    }

    /// The PEs take a chunk.
    fn compute(
        &mut self,
        instruction: Instruction,
        first: u32,
        count: u32,
        actions: &mut Vec<Action>,
    ) -> Result<(), Fault> {
        let Instruction { op, node, .. } = instruction;
        let operands = self.take_operands(node.parent(), first, count, actions)?;
        if op == Op::G {
            self.need_sums(node.sibling())?;
            if self
                .sums_memory
                .is_late(node.sibling(), (first + count).into(), self.cycle)
            {
                return Err(Fault::SumsNotReady(self.cycle, node.sibling()));
            }
        }
        if self.rules.free_pes(self.cycle as i64) < count.into() {
            return Err(Fault::PesExceeded(self.cycle));
        }
        let moved = self.pipeline.rewind();
        if !moved.is_empty() {
            actions.push(Action::RewindResults {
                result: moved.start,
                count: moved.end - moved.start,
            });
        }
        let operands_arrive = self.cycle + self.rules.read_latency(node.stage + 1);
        if self.pipeline.would_overtake(operands_arrive) {
            return Err(Fault::PesExceeded(self.cycle));
        }
        let chunk = self.pipeline.issue(node, count, operands_arrive);
        let result = chunk.cells.start;
        let bypassed = operands.any_fresh && self.rules.architecture.memory.bypass;
        actions.push(Action::Compute {
            op,
            stage: node.stage,
            first,
            count,
            result,
            bypassed,
        });
        if self.rules.layout.is_stored(node.stage) {
            self.pipeline.keep(&chunk, self.pairs_taken);
        } else if !instruction.feeds_decision {
            actions.push(self.hold_remade(&chunk, first)?);
        }
        if op == Op::G0 && self.rules.architecture.list.is_some() && !self.weighed.contains(node) {
            let is_last = u64::from(first + count) == node.size();
            actions.push(Action::WeighSkipped {
                stage: node.stage,
                count,
                is_last,
            });
            if is_last {
                self.weighed.insert(node);
            }
        }
        if instruction.feeds_decision {
            self.unit_input.add(node, count.into(), chunk.arrival);
            actions.push(Action::FeedResults {
                result,
                first,
                count,
            });
        }
        Ok(())
    }

    /// A chunk of a stage that is not stored goes into its register, the upper LLRs after the lower.
    fn hold_remade(&mut self, chunk: &Chunk, first: u32) -> Result<Action, Fault> {
        let count = chunk.cells.end - chunk.cells.start;
        let filled = &mut self.remade_lanes[usize::from(chunk.node.stage)];
        let begins_row = self.pairs_taken == 0 && u64::from(first) < pairs(chunk.node.stage);
        let lane = if begins_row { 0 } else { *filled };
        *filled = lane + count;
        let transfer = Transfer {
            node: chunk.node,
            piece: Piece::of_register(lane.into(), count.into()),
            uses_port: false,
        };
        Ok(Action::Write {
            result: chunk.cells.start,
            cell: self.memory.write(&transfer, chunk.arrival)?,
            count,
        })
    }

    /// A node unit takes one chunk of a scan of memory.
    fn scan(
        &mut self,
        node: Node,
        first: u32,
        count: u32,
        actions: &mut Vec<Action>,
    ) -> Result<(), Fault> {
        self.take_operands(node, first, count, actions)?;
        let llrs = node.size().min(2 * u64::from(count));
        self.unit_input
            .add(node, llrs, self.cycle + self.rules.read_latency(node.stage));
        actions.push(Action::FeedOperands {
            stage: node.stage,
            first,
            count,
        });
        Ok(())
    }

    /// Notes that the node's LLRs are from now on the candidates of its sibling's `fg`. A merged
    /// decision gets them only if the PEs' output register still holds them all.
    fn select(&mut self, instruction: Instruction, actions: &mut Vec<Action>) -> Result<(), Fault> {
        let node = instruction.node;
        self.need_sums(node.sibling())?;
        self.selected.insert(node);
        let Some(newest) = &self.pipeline.newest else {
            return Ok(());
        };
        let holds_all = newest.node == node.sibling() && newest.cells.len() as u64 == node.size();
        if instruction.feeds_decision && holds_all {
            self.unit_input.add(node, node.size(), newest.arrival);
            actions.push(Action::FeedCandidates {
                stage: node.stage,
                result: newest.cells.start,
            });
        }
        Ok(())
    }

    fn decide(
        &mut self,
        kind: NodeKind,
        instruction: Instruction,
        actions: &mut Vec<Action>,
    ) -> Result<(), Fault> {
        let node = instruction.node;
        if instruction.merged && node == self.root {
            self.unit_input.add(node, node.size(), 0);
            actions.push(Action::FeedLoaded);
        }
        let has_llrs = self.unit_input.has(node, node.size());
        // The bits of a Rate-0 node need no LLRs. Its metrics do, and take them as they come.
        let needs_llrs = kind != NodeKind::Rate0;
        if !has_llrs && (needs_llrs || self.rules.architecture.list.is_some()) {
            return Err(Fault::LlrsNotRead(self.cycle, node));
        }
        let latency = self.rules.architecture.node_units.latency(kind, node.stage);
        if needs_llrs && self.unit_input.arrival + latency > self.cycle {
            return Err(Fault::LlrsNotReady(self.cycle, node));
        }
        self.decided = Some(node);
        actions.push(Action::Decide {
            kind,
            stage: node.stage,
            offset: node.offset as u32,
            has_llrs,
            resorts: instruction.resorts,
        });
        Ok(())
    }

    /// An instruction takes effect.
    fn complete(
        &mut self,
        instruction: Instruction,
        actions: &mut Vec<Action>,
    ) -> Result<(), Fault> {
        let Instruction { op, node, .. } = instruction;
        match op {
            Op::Decide(kind) => self.decide(kind, instruction, actions)?,
            Op::Select => self.select(instruction, actions)?,
            Op::Skip => {
                self.summed.insert(node);
                actions.push(Action::StoreZeros(node.into()));
            }
            Op::Store => {
                self.need_decision(node)?;
                self.summed.insert(node);
                actions.push(Action::Store(node.into()));
            }
            Op::Combine => {
                for child in node.children() {
                    self.need_sums(child)?;
                }
                self.summed.insert(node);
                actions.push(Action::Combine(node.into()));
            }
            Op::Sort | Op::Resort => {
                self.need_decision(node)?;
                actions.push(Action::Fork);
            }
            Op::Copy | Op::Update => self.need_decision(node)?,
            Op::Stop => {
                self.need_decision(node)?;
                let decided = node.range().end as u32;
                actions.push(Action::Stop { decided });
            }
            Op::Choose => self.need_sums(node)?,
            Op::Crc => {
                self.need_sums(node)?;
                actions.push(Action::Try);
            }
            Op::Restart => {}
            Op::F | Op::G | Op::G0 | Op::Fg => {
                unreachable!("the PEs take chunks, and are given no other order")
            }
        }
        let cycles_each = self.rules.architecture.hold_cycles(op) as u32;
        if cycles_each > 0 {
            actions.push(Action::Hold { cycles_each });
        }
        Ok(())
    }

    /// Fails unless `node` is the one that was decided last.
    fn need_decision(&self, node: Node) -> Result<(), Fault> {
        if self.decided == Some(node) {
            Ok(())
        } else {
            Err(Fault::SumsNotReady(self.cycle, node))
        }
    }
}

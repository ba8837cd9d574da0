//! The sequencer's reads and writes of LLRs, against the ports of the banks.

use std::ops::Range;

use polar_core::Node;

use super::chunks::Sequencer;
use super::ports::BankSet;
use crate::timing::layout::Place;
use crate::timing::observer::Observer;
use crate::timing::rules::Rules;
use crate::{Access, Activity, Phase, Ports, Stall};

impl Sequencer {
    /// Stalls until the row of `last_pair` is complete. Earlier rows are complete before it.
    pub(super) fn await_operands(
        &mut self,
        rules: &Rules,
        stage: u8,
        last_pair: u64,
        activity: Activity,
        observer: &mut impl Observer,
    ) {
        if self.operands.is_empty() {
            return;
        }
        let layout = &rules.layout;
        let needed = layout.completing_chunk(stage, last_pair);
        let chunks_after_it = layout.chunks(stage) - 1 - needed;
        if let Some(&wait) = self.operands.iter().nth_back(chunks_after_it as usize) {
            self.wait(wait, Phase::WaitLlrs, activity, observer);
        }
    }

    /// Reads the words of a chunk in order, and stalls where a port is taken. Returns the banks
    /// that are read in the last cycle.
    pub(super) fn read(
        &mut self,
        rules: &Rules,
        node: Node,
        taken: Range<u64>,
        activity: Activity,
        observer: &mut impl Observer,
    ) -> BankSet {
        let is_single_port = rules.architecture.memory.ports == Ports::Single;
        let mut banks_read = BankSet::default();
        let mut previous = None;
        rules.layout.read(node.stage, taken, |piece| {
            let is_read_already = previous.replace(piece.place) == Some(piece.place);
            let (bank, address) = match piece.place {
                Place::Word { bank, address } if !is_read_already => (bank, address),
                Place::Word { .. } | Place::Register => {
                    return observer.read(self.now, node, piece, None);
                }
            };
            loop {
                let cause = if banks_read.contains(bank) {
                    Stall::MemoryWidth
                } else if is_single_port && self.write_ports.has(self.now, bank) {
                    Stall::PortConflict
                } else {
                    break;
                };
                let phase = Phase::WaitPort(cause);
                self.own(1, Activity { phase, ..activity }, observer);
                banks_read = BankSet::default();
            }
            banks_read.insert(bank);
            let access = Access {
                bank,
                address,
                write: false,
            };
            observer.read(self.now, node, piece, Some(access));
        });
        banks_read
    }

    /// Books the first free write ports for a chunk's results, in order. `banks_read` are the banks
    /// that are being read in the cycle in which the results come out.
    pub(super) fn write(
        &mut self,
        rules: &Rules,
        node: Node,
        chunk: u64,
        banks_read: &BankSet,
        observer: &mut impl Observer,
    ) {
        let memory = &rules.architecture.memory;
        let is_single_port = memory.ports == Ports::Single;
        let out_of_pes = self.results.end();
        let mut cycle = out_of_pes.max(self.write_ports.last_cycle().unwrap_or(out_of_pes));
        let mut wait = self.results;
        rules.layout.write(node.stage, chunk, |piece| {
            let Place::Word { bank, address } = piece.place else {
                return observer.write(cycle, node, piece, None);
            };
            if is_single_port && cycle == out_of_pes && banks_read.contains(bank) {
                cycle += 1;
                wait = wait.until(Stall::PortConflict, cycle);
            }
            if self.write_ports.has(cycle, bank) {
                cycle += 1;
            }
            self.write_ports.book(cycle, bank);
            let access = Access {
                bank,
                address,
                write: true,
            };
            observer.write(cycle, node, piece, Some(access));
        });
        // With whole rows as words, only a read that took the single port makes writes queue up.
        let queue_cause = if is_single_port && memory.word_llrs.is_none() {
            Stall::PortConflict
        } else {
            Stall::MemoryWidth
        };
        let mut readable = wait.until(queue_cause, cycle);
        if !rules.layout.is_in_flip_flops(node.stage) {
            readable = readable
                .plus(Stall::WriteLatency, memory.write_latency_cycles)
                .plus(Stall::NoBypass, !memory.bypass);
        }
        self.writing.push_back(readable);
        self.writing_stage = node.stage;
    }
}

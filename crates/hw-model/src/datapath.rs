//! The memories, PEs, node units and partial-sum unit. It obeys the controller, but does not trust
//! it: every read is checked against what was written and when, and every port against its limit.

use polar_core::{Arithmetic, Llr, Node, NodeKind, Tie, decode_node, encode};

use crate::layout::pairs;
use crate::timing::{Action, Rules};
use crate::{Access, Bank, Event, Fault, Instruction, Listener, Op, Ports, Values};

pub(crate) trait Viewed: Llr {
    fn view(values: &[Self]) -> Values<'_>;
}

impl Viewed for i32 {
    fn view(values: &[Self]) -> Values<'_> {
        Values::Fixed(values)
    }
}

impl Viewed for f64 {
    fn view(values: &[Self]) -> Values<'_> {
        Values::Float(values)
    }
}

const NEVER: u64 = u64::MAX;

/// The part of the LLR memory that belongs to one stage.
#[derive(Debug)]
struct Stage<T> {
    llrs: Vec<T>,
    /// g for a partial sum of 0 and of 1, under precomputation.
    candidates: [Vec<T>; 2],
    /// The offset of the node whose LLRs these are.
    owner: u64,
    /// The cycle in which the last of them leaves the PEs.
    computed: u64,
    /// By chunk: the first cycle in which it can be read.
    readable: Vec<u64>,
    /// The offsets of the newest left and right node whose partial sums exist.
    summed: [u64; 2],
}

#[derive(Debug)]
pub(crate) struct Datapath<A: Arithmetic> {
    arithmetic: A,
    tie: Tie,
    pes: u32,
    single_port: bool,
    bypass: bool,
    issue_to_result: u64,
    write_to_read: u64,
    stages: Vec<Stage<A::Llr>>,
    /// By bank, the channel's first: the last cycle of a read and of a write.
    ports: Vec<[u64; 2]>,
    frozen: Vec<bool>,
    pub(crate) sums: Vec<u8>,
    pub(crate) bits: Vec<u8>,
    pub(crate) cycle: u64,
}

impl<A: Arithmetic<Llr: Viewed>> Datapath<A> {
    pub(crate) fn new(
        arithmetic: A,
        tie: Tie,
        rules: &Rules,
        frozen: Vec<bool>,
        precompute: bool,
    ) -> Self {
        let (memory, pes) = (
            &rules.architecture.memory,
            rules.layout.pes.min(frozen.len() as u64),
        );
        let stage = |stage: u8| Stage {
            llrs: vec![A::Llr::default(); 1 << stage],
            candidates: [(); 2].map(|()| vec![A::Llr::default(); usize::from(precompute) << stage]),
            owner: NEVER,
            computed: NEVER,
            readable: vec![0; (1u64 << stage).div_ceil(pes) as usize],
            summed: [NEVER; 2],
        };
        Self {
            arithmetic,
            tie,
            pes: pes as u32,
            single_port: memory.ports == Ports::Single,
            bypass: memory.bypass,
            issue_to_result: (memory.read_latency_cycles + rules.architecture.pe.pipeline_cycles)
                .into(),
            write_to_read: rules.write_to_read(),
            stages: (0..=rules.layout.channel_stage).map(stage).collect(),
            ports: vec![[0; 2]; 2 * usize::from(memory.banks)],
            sums: vec![0; frozen.len()],
            bits: vec![0; frozen.len()],
            frozen,
            cycle: 0,
        }
    }

    /// Resets everything, and fills the channel memory.
    pub(crate) fn load(&mut self, llrs: &[f64]) {
        self.cycle = 0;
        self.ports.fill([0; 2]);
        for stage in &mut self.stages {
            (stage.owner, stage.summed) = (NEVER, [NEVER; 2]);
        }
        if let Some(channel) = self.stages.last_mut() {
            channel
                .llrs
                .iter_mut()
                .zip(llrs)
                .for_each(|(slot, &llr)| *slot = Llr::from_f64(llr));
            (channel.owner, channel.computed) = (0, 0);
        }
    }

    #[inline(always)]
    pub(crate) fn perform(
        &mut self,
        action: &Action,
        listener: &mut Option<&mut dyn Listener>,
    ) -> Result<(), Fault> {
        match *action {
            Action::Cycle(activity) => {
                self.cycle += 1;
                tell(listener, || Event::Cycle {
                    cycle: self.cycle,
                    activity,
                });
            }
            Action::Access(access) => {
                self.use_port(access)?;
                tell(listener, || Event::Access(access));
            }
            Action::Take {
                instruction,
                first,
                count,
            } => self.take(instruction, first, count, listener)?,
            Action::Written { stage, chunk } => {
                self.stages[usize::from(stage)].readable[chunk as usize] =
                    self.cycle + self.write_to_read;
            }
            Action::Complete(instruction) => self.complete(instruction, listener)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn use_port(&mut self, access: Access) -> Result<(), Fault> {
        let used = &mut self.ports[match access.bank {
            Bank::Channel(bank) => 2 * usize::from(bank),
            Bank::Llr(bank) => 2 * usize::from(bank) + 1,
        }][usize::from(access.write && !self.single_port)];
        if std::mem::replace(used, self.cycle) == self.cycle {
            Err(Fault::PortsExceeded(self.cycle, access.bank))
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn need_sums(&self, node: Node) -> Result<(), Fault> {
        let present = self.stages[usize::from(node.stage)].summed[usize::from(node.is_right())]
            == node.offset;
        if present {
            Ok(())
        } else {
            Err(Fault::SumsNotReady(self.cycle, node))
        }
    }

    #[inline(always)]
    fn take(
        &mut self,
        instruction: Instruction,
        first: u32,
        count: u32,
        listener: &mut Option<&mut dyn Listener>,
    ) -> Result<(), Fault> {
        let Instruction { op, node, .. } = instruction;
        let operand = if op.uses_pes() { node.parent() } else { node };
        let source = &self.stages[usize::from(operand.stage)];
        let newest = (operand.size() - pairs(operand.stage)) as u32 + first + count - 1;
        let readable = source.readable[if newest < self.pes {
            0
        } else {
            (newest / self.pes) as usize
        }];
        if source.owner != operand.offset || readable > self.cycle {
            return Err(Fault::LlrsNotReady(self.cycle, operand));
        }
        if !op.uses_pes() {
            return Ok(());
        }
        if op == Op::G {
            self.need_sums(node.sibling())?;
        }

        let (below, above) = self.stages.split_at_mut(usize::from(operand.stage));
        let (target, source) = (&mut below[usize::from(node.stage)], &above[0]);
        let lanes = first as usize..(first + count) as usize;
        if first == 0 {
            target.readable.fill(NEVER);
            (target.owner, target.computed) = (node.offset, NEVER);
        }
        if lanes.end == target.llrs.len() {
            target.computed = self.cycle + self.issue_to_result;
        }
        let (a, b) = (
            &source.llrs[lanes.clone()],
            &source.llrs[target.llrs.len()..][lanes.clone()],
        );
        let results = &mut target.llrs[lanes.clone()];
        let pe = self.arithmetic;
        let sums = if op == Op::G {
            &self.sums[node.sibling().range()][lanes.clone()]
        } else {
            &[]
        };
        let each = results.iter_mut().zip(a.iter().zip(b));
        match op {
            Op::G => each
                .zip(sums)
                .for_each(|((result, (&a, &b)), &sum)| *result = pe.g(a, b, sum)),
            Op::G0 => each.for_each(|(result, (&a, &b))| *result = pe.g(a, b, 0)),
            _ => each.for_each(|(result, (&a, &b))| *result = pe.f(a, b)),
        }
        if op == Op::Fg {
            for (sum, candidates) in (0..).zip(&mut target.candidates) {
                let each = candidates[lanes.clone()].iter_mut().zip(a.iter().zip(b));
                each.for_each(|(result, (&a, &b))| *result = pe.g(a, b, sum));
            }
        }
        tell(listener, || Event::Compute {
            index: node.offset + u64::from(first),
            operands: [a, b].map(Viewed::view),
            sums,
            results: Viewed::view(results),
            candidates: (op == Op::Fg).then(|| {
                target
                    .candidates
                    .each_ref()
                    .map(|all| Viewed::view(&all[lanes.clone()]))
            }),
            bypassed: self.bypass && readable == self.cycle,
        });
        Ok(())
    }

    #[inline(always)]
    fn complete(
        &mut self,
        instruction: Instruction,
        listener: &mut Option<&mut dyn Listener>,
    ) -> Result<(), Fault> {
        let Instruction { op, node, .. } = instruction;
        let (index, range) = (usize::from(node.stage), node.range());
        match op {
            Op::Decide(kind) => {
                let stage = &self.stages[index];
                if stage.owner != node.offset
                    || stage.computed > self.cycle && kind != NodeKind::Rate0
                {
                    return Err(Fault::LlrsNotReady(self.cycle, node));
                }
                let (sums, bits) = (&mut self.sums[range.clone()], &mut self.bits[range.clone()]);
                decode_node(
                    self.arithmetic,
                    self.tie,
                    kind,
                    &stage.llrs,
                    &self.frozen[range],
                    sums,
                );
                if let [bit] = bits {
                    *bit = sums[0];
                } else {
                    bits.copy_from_slice(sums);
                    encode(bits);
                }
                tell(listener, || Event::Decided {
                    instruction,
                    llrs: Viewed::view(&stage.llrs),
                    bits,
                });
                return Ok(());
            }
            Op::Select => {
                self.need_sums(node.sibling())?;
                let stage = &mut self.stages[index];
                for (i, &sum) in self.sums[node.sibling().range()].iter().enumerate() {
                    stage.llrs[i] = stage.candidates[usize::from(sum)][i];
                }
                stage.owner = node.offset;
                return Ok(());
            }
            Op::Skip => self.sums[range.clone()].fill(0),
            Op::Combine => {
                node.children()
                    .into_iter()
                    .try_for_each(|child| self.need_sums(child))?;
                let (left, right) = self.sums[range.clone()].split_at_mut(range.len() / 2);
                left.iter_mut()
                    .zip(right)
                    .for_each(|(left, right)| *left ^= *right);
            }
            _ => {}
        }
        self.stages[index].summed[usize::from(node.is_right())] = node.offset;
        if op != Op::Skip {
            tell(listener, || Event::PartialSums {
                instruction,
                bits: &self.sums[range],
            });
        }
        Ok(())
    }
}

#[inline(always)]
fn tell<'a>(listener: &mut Option<&mut dyn Listener>, event: impl FnOnce() -> Event<'a>) {
    if let Some(listener) = listener {
        listener.event(event());
    }
}

#[cfg(test)]
mod tests {
    use polar_core::{Code, MinSum};

    use super::*;
    use crate::timing::Actions;
    use crate::{Architecture, Policy, Program};

    /// Runs the ideal machine's orders, less those that `keep` drops, on the given hardware.
    fn run(hardware: &str, keep: fn(&Action) -> bool) -> Result<(), Fault> {
        let code = Code::from_mask("11101000").unwrap();
        let rules = |architecture| Rules::new(&architecture, code.length()).unwrap();
        let hardware = rules(ron::from_str::<Architecture>(hardware).unwrap());
        let mut datapath =
            Datapath::new(MinSum, Tie::Zero, &hardware, code.frozen().unwrap(), false);
        datapath.load(&[1.0; 8]);
        let orders = Actions::new(
            rules(Architecture::default()),
            Program::new(&code, &Policy::default()),
        );
        orders
            .filter(keep)
            .try_for_each(|action| datapath.perform(&action, &mut None))
    }

    #[test]
    fn a_controller_that_runs_ahead_is_caught() {
        let node = |stage, offset| Node { stage, offset };
        assert_eq!(run("()", |_| true), Ok(()));
        assert_eq!(
            run("(memory: (bypass: false))", |_| true),
            Err(Fault::LlrsNotReady(2, node(2, 0)))
        );
        assert_eq!(
            run("(pe: (pipeline_cycles: 1))", |_| true),
            Err(Fault::LlrsNotReady(3, node(0, 0)))
        );
        assert_eq!(
            run("(memory: (ports: Single))", |_| true),
            Err(Fault::PortsExceeded(2, Bank::Llr(0)))
        );
        let no_store = |action: &Action| {
            !matches!(action, Action::Complete(Instruction { op: Op::Store, .. }))
        };
        assert_eq!(run("()", no_store), Err(Fault::SumsNotReady(4, node(0, 0))));
    }
}

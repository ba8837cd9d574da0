//! Random masks, PE counts, schedulers and knobs.

use std::collections::{BTreeMap, HashMap};

use hw_model::{
    Architecture, Bank, DependencyGraph, Event, Instruction, Listener, Machine, Op, Phase, Program,
    latency,
};
use polar_core::{Code, HalveG, LlrFormat, Overflow, Tie};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::architecture;
use crate::common::strategies::{LIKE_SC, knobs, mask, scheduler, seeded};

const LLR_BITS: u8 = 6;

#[derive(Default)]
struct Log {
    cycle: u64,
    owner: Option<Instruction>,
    cycles: BTreeMap<(Op, u8, Phase), u64>,
    accesses: BTreeMap<(Bank, bool), u64>,
    spans: HashMap<Instruction, (u64, u64)>,
}

impl Listener for Log {
    fn event(&mut self, event: Event<'_>) {
        let acting = match event {
            Event::Cycle { cycle, activity } => {
                let instruction = activity.instruction;
                self.cycle = cycle;
                self.owner = Some(instruction);
                *self
                    .cycles
                    .entry((instruction.op, instruction.node.stage, activity.phase))
                    .or_default() += 1;
                return;
            }
            Event::Access(access) => {
                return *self
                    .accesses
                    .entry((access.bank, access.write))
                    .or_default() += 1;
            }
            Event::Compute { .. } => self.owner.unwrap(),
            Event::Decided { instruction, .. } | Event::PartialSums { instruction, .. } => {
                instruction
            }
            _ => return,
        };
        self.spans.entry(acting).or_insert((self.cycle, 0)).1 = self.cycle;
    }
}

fn decode(code: &Code, architecture: &Architecture, llrs: &[i32], log: &mut Log) -> Vec<u8> {
    let format = LlrFormat::fixed(LLR_BITS, LLR_BITS, 0, Overflow::Saturate, HalveG::Off);
    let mut machine = Machine::new(code, architecture, format, Tie::Zero).unwrap();
    machine
        .load(&llrs.iter().map(|&llr| llr.into()).collect::<Vec<f64>>())
        .unwrap();
    while machine.tick(Some(log)).unwrap() {}
    machine.bits().to_vec()
}

/// The textbook recursion, sharing no code with the model. Returns the codeword.
fn textbook_sc(llrs: &[i32], frozen: &[bool], u: &mut Vec<u8>) -> Vec<u8> {
    if let [llr] = llrs {
        u.push(u8::from(!frozen[0] && *llr < 0));
        return vec![u[u.len() - 1]];
    }
    let (a, b) = llrs.split_at(llrs.len() / 2);
    let f: Vec<i32> = a
        .iter()
        .zip(b)
        .map(|(a, b)| a.signum() * b.signum() * a.abs().min(b.abs()))
        .collect();
    let left = textbook_sc(&f, frozen, u);
    let g: Vec<i32> = (0..a.len())
        .map(|i| (b[i] + (1 - 2 * i32::from(left[i])) * a[i]).clamp(-31, 31))
        .collect();
    let right = textbook_sc(&g, &frozen[a.len()..], u);
    left.iter()
        .zip(&right)
        .map(|(l, r)| l ^ r)
        .chain(right.iter().copied())
        .collect()
}

fn edge_sum(frozen: &[bool], pes: usize, prune: bool) -> usize {
    if frozen.len() == 1 || prune && frozen.iter().all(|&bit| bit == frozen[0]) {
        return 0;
    }
    frozen
        .chunks(frozen.len() / 2)
        .map(|child| child.len().div_ceil(pes) + edge_sum(child, pes, prune))
        .sum()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn sc_and_ssc_take_the_sum_over_their_edges(frozen in mask(), pes in 1..40usize, prune: bool) {
        let fields = format!("pe: (count: {pes}), scheduler: {}", if prune { "Ssc" } else { "Sc" });
        let mut log = Log::default();
        decode(&Code::from_frozen(&frozen).unwrap(), &architecture(&fields), &vec![1; frozen.len()], &mut log);
        prop_assert_eq!(log.cycle as usize, edge_sum(&frozen, pes, prune));
    }

    #[test]
    fn knobs_change_the_cycles_as_counted_and_never_the_bits(
        frozen in mask(),
        scheduler in scheduler(),
        knobs in knobs(),
        ideal_structure: bool,
        llrs in vec(-31..=31, 256),
    ) {
        let code = Code::from_frozen(&frozen).unwrap();
        let llrs = &llrs[..frozen.len()];
        let plain = architecture(&format!("scheduler: {scheduler}"));
        let mut tuned = architecture(&format!("scheduler: {scheduler}, {knobs}"));
        if ideal_structure {
            tuned.memory = plain.memory.clone();
            tuned.pe.pipeline_cycles = 0;
            let units = &mut tuned.node_units;
            for unit in [&mut units.leaf, &mut units.rate1, &mut units.rep, &mut units.spc, &mut units.type3] {
                unit.latency_cycles = Default::default();
            }
        }
        prop_assume!(tuned.validate(code.length()).is_ok());

        let mut log = Log::default();
        let bits = decode(&code, &tuned, llrs, &mut log);
        let tally = latency(&code, &tuned).unwrap();
        prop_assert_eq!(tally.total(), log.cycle);
        let counted: BTreeMap<_, _> = tally.cycles().map(|(op, stage, phase, n)| ((op, stage, phase), n)).collect();
        prop_assert_eq!(&counted, &log.cycles);
        // Under hazards, a last write may land after the decode.
        for (bank, write, count) in tally.accesses().filter(|&(_, write, _)| !write || ideal_structure) {
            prop_assert_eq!(log.accesses.get(&(bank, write)), Some(&count));
        }
        prop_assert!(latency(&code, &tuned.unlimited()).unwrap().total() <= log.cycle);

        let graph = DependencyGraph::new(code.length(), Program::new(&code, &tuned.policy(code.length()).unwrap())).unwrap();
        // An operation that is recomputed has no one span.
        if tuned.memory.recompute.is_none() {
            prop_assert_eq!(graph.check(|instruction| log.spans.get(instruction).copied()), Ok(()));
        }

        prop_assert_eq!(&bits, &decode(&code, &plain, llrs, &mut Log::default()));
        if LIKE_SC.contains(&scheduler) {
            let mut expected = Vec::new();
            textbook_sc(llrs, &frozen, &mut expected);
            prop_assert_eq!(bits, expected);
        }
    }
}

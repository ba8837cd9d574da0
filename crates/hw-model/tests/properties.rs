//! Random masks, PE counts, schedulers and knobs.

mod common;

use std::collections::{BTreeMap, HashMap};

use common::architecture;
use hw_model::{
    Architecture, Bank, DependencyGraph, Event, Instruction, Listener, Machine, Op, Phase, Program,
    latency,
};
use polar_core::{Code, HalveG, LlrFormat, Overflow, Tie};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const LLR_BITS: u8 = 6;
/// These give the bits of plain SC.
const LIKE_SC: [&str; 6] = [
    "Sc",
    "TwoBit",
    "Precomputation",
    "Custom(leaf_bits: 4, skip_leading_frozen: true)",
    "Custom(leaf_bits: 8, merge_leaf: true, precompute: true)",
    "Custom(nodes: [(kind: Rate0, max_size: 4)], skip_rate0: true)",
];
const PRUNED: [&str; 5] = [
    "Ssc",
    "FastSsc",
    "Custom(base: FastSsc, precompute: true)",
    "Custom(nodes: [(kind: Rate1, merged: false, side: Left), (kind: Rate0, merged: false), (kind: Rep, merged: true)])",
    "Custom(nodes: [(kind: Type1), (kind: Type2), (kind: Type3), (kind: Type4), (kind: Type5), (kind: Spc, min_size: 4)])",
];

/// Frozen where a noisy index weight is low, so that every kind of node turns up.
fn mask() -> impl Strategy<Value = Vec<bool>> {
    (1..9u32, 0..3u32, 0..24u32).prop_flat_map(|(n, noise, cut)| {
        vec(0..=noise * noise * 3, 1usize << n).prop_map(move |noise| {
            (0u32..)
                .zip(noise)
                .map(|(i, noise)| 3 * i.count_ones() + ((3 * i) >> n) + noise < cut)
                .collect()
        })
    })
}

fn knobs() -> impl Strategy<Value = String> {
    let small = || select(vec![0, 0, 0, 1, 2, 5]);
    let table = || select(vec!["0", "0", "0", "1", "[2, 0, 1]"]);
    let pe = (
        select(vec![1u64, 1, 2, 3, 4, 5, 8, 12, 64, 300]),
        small(),
        select(vec![1, 1, 1, 2, 3]),
    );
    let memory = (
        1..5,
        select(vec!["Dual", "Dual", "Single"]),
        small(),
        small(),
        prop::bool::weighted(0.7),
    );
    let decision = select(vec![
        "Free",
        "Free",
        "OwnCycle",
        "WithNextG",
        "WithSiblingG",
    ]);
    let controller = (
        decision,
        select(vec!["Nothing", "Decision", "Everything"]),
        [table(), table(), table(), table(), table()],
        1..3,
        1..9,
    );
    (pe, memory, controller, table(), 1..9).prop_map(|(pe, memory, controller, unit, half_width)| {
        let ((count, pipeline, narrow), (banks, ports, read, write, bypass)) = (pe, memory);
        let (decision, last, [before, after, decide, store, combine], chunk, sums) = controller;
        let (store, combine) = if decision.starts_with("With") { ("0", "0") } else { (store, combine) };
        format!(
            "pe: (count: {count}, pipeline_cycles: {pipeline}),
             memory: (banks: {banks}, ports: {ports}, word_llrs: {}, read_latency_cycles: {read},
                      write_latency_cycles: {write}, bypass: {bypass}),
             node_units: (spc: (latency_cycles: {unit}), rep: (width_llrs: {}), leaf: (latency_cycles: {unit})),
             controller: (decision: {decision}, after_last_bit: {last}, f: (chunk_cycles: {chunk}, after_cycles: {after}),
                          g: (before_cycles: {before}), decide: (after_cycles: {decide}), store: (chunk_cycles: {store}),
                          combine: (chunk_cycles: {combine}), partial_sum_width_bits: {sums})",
            (2 * count).div_ceil(narrow),
            2 * half_width
        )
    })
}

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
                (self.cycle, self.owner) = (cycle, Some(instruction));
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
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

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
        scheduler in select([&LIKE_SC[..], &PRUNED[..]].concat()),
        knobs in knobs(),
        ideal_structure: bool,
        llrs in vec(-31..=31, 256),
    ) {
        let (code, llrs) = (Code::from_frozen(&frozen).unwrap(), &llrs[..frozen.len()]);
        let plain = architecture(&format!("scheduler: {scheduler}"));
        let mut tuned = architecture(&format!("scheduler: {scheduler}, {knobs}"));
        if ideal_structure {
            (tuned.memory, tuned.pe.pipeline_cycles) = (plain.memory.clone(), 0);
            (tuned.node_units.spc, tuned.node_units.leaf) = Default::default();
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
        prop_assert_eq!(graph.check(|instruction| log.spans.get(instruction).copied()), Ok(()));

        prop_assert_eq!(&bits, &decode(&code, &plain, llrs, &mut Log::default()));
        if LIKE_SC.contains(&scheduler) {
            let mut expected = Vec::new();
            textbook_sc(llrs, &frozen, &mut expected);
            prop_assert_eq!(bits, expected);
        }
    }
}

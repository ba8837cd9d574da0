//! Single rules of docs/timing.md, each worked by hand on a small code.

use hw_model::{Event, Listener, Machine, Op, latency};
use polar_core::{Code, LlrFormat, Tie};

use crate::common::architecture;

/// When each decision and each write of partial sums takes effect, and how many words are read.
#[derive(Default)]
struct Effects {
    cycle: u64,
    effects: Vec<(Op, u64)>,
    reads: u64,
}

impl Listener for Effects {
    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Cycle { cycle, .. } => self.cycle = cycle,
            Event::Access(access) => self.reads += u64::from(!access.write),
            Event::Decided { instruction, .. } | Event::PartialSums { instruction, .. } => {
                self.effects.push((instruction.op, self.cycle));
            }
            _ => {}
        }
    }
}

impl Effects {
    fn of(mask: &str, fields: &str) -> Self {
        let code = Code::from_mask(mask).unwrap();
        let architecture = architecture(fields);
        let mut machine = Machine::new(&code, &architecture, LlrFormat::Float, Tie::Zero).unwrap();
        let mut effects = Self::default();
        machine
            .decode(&vec![1.0; mask.len()], Some(&mut effects))
            .unwrap();
        assert_eq!(
            latency(&code, &architecture).unwrap().total(),
            effects.cycle,
            "{fields}"
        );
        effects
    }

    fn cycles_of(&self, wanted: Op) -> Vec<u64> {
        let wanted = self.effects.iter().filter(|(op, _)| *op == wanted);
        wanted.map(|(_, cycle)| *cycle).collect()
    }
}

#[test]
fn partial_sums_without_a_chunk_take_effect_at_the_end_of_their_overhead() {
    // f, two cycles of store, g; nothing is charged after the last bit.
    let effects = Effects::of("10", "controller: (store: (after_cycles: 2))");
    assert_eq!(effects.cycles_of(Op::Store), [3, 4]);

    // f f g, two cycles of combine, g f g.
    let effects = Effects::of(
        "1100",
        "controller: (combine: (before_cycles: 1, after_cycles: 1))",
    );
    assert_eq!(effects.cycles_of(Op::Combine), [5, 8, 8]);

    // With a chunk, that is when they are made.
    let effects = Effects::of(
        "10",
        "controller: (store: (chunk_cycles: 1, after_cycles: 2))",
    );
    assert_eq!(effects.cycles_of(Op::Store), [2, 5]);
}

#[test]
fn after_the_last_bit_only_the_controllers_costs_can_be_waived() {
    // f and g, and for each pair 4 before, a pass of 1, and 3 after, which hide the latency of 2.
    let fields = |after_last_bit| {
        format!(
            "scheduler: TwoBit, node_units: (leaf: (latency_cycles: 2)),
             controller: (decide: (before_cycles: 4, after_cycles: 3), after_last_bit: {after_last_bit})"
        )
    };
    assert_eq!(Effects::of("1100", &fields("Decision")).cycle, 2 + 8 + 8);
    // The last pair still has its pass and its latency.
    assert_eq!(Effects::of("1100", &fields("Nothing")).cycle, 2 + 8 + 3);
}

#[test]
fn candidates_that_have_left_the_pes_are_read_from_memory() {
    let on = |pes| format!("pe: (count: {pes}), scheduler: Custom(base: Ssc, precompute: true)");
    // fg of 4, 2 and 1 LLRs; then a pass over the two pairs of u4..7.
    assert_eq!(Effects::of("11100000", &on(1)).cycle, 7 + 2);
    assert_eq!(Effects::of("11100000", &on(4)).cycle, 3 + 1);
    // After a left sibling that is decided at once, the PEs still hold one chunk, but not two.
    assert_eq!(Effects::of("11110000", &on(4)).cycle, 1);
    assert_eq!(Effects::of("11110000", &on(2)).cycle, 2 + 1);
    // A Rate-0 node needs no LLRs.
    assert_eq!(Effects::of("00011111", &on(4)).cycle, 3);
}

#[test]
fn a_chunk_takes_every_word_that_holds_one_of_its_llrs() {
    let pass =
        |fields: &str| Effects::of("10000000", &format!("scheduler: FastSsc, {fields}")).reads;
    // One row of 8 LLRs. A pair's two LLRs lie four lanes apart.
    assert_eq!(pass("node_units: (spc: (width_llrs: 2))"), 4);
    assert_eq!(
        pass("node_units: (spc: (width_llrs: 2)), memory: (word_llrs: 4)"),
        8
    );
    // Two rows of two pairs. The first chunk of three pairs reaches into the second.
    assert_eq!(
        pass("node_units: (spc: (width_llrs: 6)), pe: (count: 2)"),
        2 + 1
    );
}

#[test]
fn a_skipped_node_takes_its_cost_unless_it_follows_the_last_bit() {
    let fields = |more| {
        format!(
            "scheduler: Custom(base: Ssc, skip_rate0: true), controller: (skip: (chunk_cycles: [1, 2, 4]), {more})"
        )
    };
    // A skip of 4 bits, g0, a skip of 2, g0, a skip of 1, g0.
    assert_eq!(
        Effects::of("11111110", &fields("")).cycle,
        4 + 1 + 2 + 1 + 1 + 1
    );
    // f, and then only frozen bits.
    assert_eq!(Effects::of("0011", &fields("")).cycle, 1);
    assert_eq!(
        Effects::of("0011", &fields("after_last_bit: Everything")).cycle,
        1 + 2
    );
}

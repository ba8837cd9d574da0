//! Lists against a textbook SCL, closed forms and published cycle counts.

use hw_model::{
    DependencyGraph, Event, Listener, Machine, Op, Phase, Program, Schedule, latency, least_latency,
};
use polar_core::{BlockLength, Code};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::architecture;
use crate::common::list_strategies::{Case, WIDE, case, list, list_costs};
use crate::common::strategies::{LIKE_SC, PRUNED, knobs, scheduler, seeded};
use crate::common::textbook::{codeword, cost};

fn nr(length: u64, k: u64) -> Code {
    Code::nr(BlockLength::new(length).unwrap(), k).unwrap()
}

fn cycles(code: &Code, fields: &str) -> u64 {
    latency(code, &architecture(fields)).unwrap().total()
}

#[test]
fn the_decoder_of_balatsoukas_stimming_et_al_takes_its_published_cycles() {
    let code = nr(1024, 512);
    assert_eq!(cycles(&code, "pe: (count: 64), list: (size: 4)"), 2592);
    assert_eq!(
        cycles(&code, "pe: (count: 64), list: (size: 4, resort_cycles: 1)"),
        2649
    );
    for (length, k) in [(8, 3), (64, 64), (1024, 100)] {
        assert_eq!(
            cycles(&nr(length, k), "list: (size: 32)"),
            2 * length + k - 2
        );
    }
}

#[test]
fn by_default_a_list_adds_a_cycle_for_each_information_bit() {
    let at_once = "Custom(nodes: [(kind: Rate0), (kind: Rate1), (kind: Spc, merged: true)])";
    for code in [nr(32, 11), nr(256, 200), nr(1024, 512)] {
        for scheduler in LIKE_SC[..5].iter().chain(&PRUNED).chain([&at_once]) {
            for knobs in [
                "",
                "controller: (decision: OwnCycle, combine: (chunk_cycles: 1))",
            ] {
                let plain = format!("scheduler: {scheduler}, pe: (count: 512), {knobs}");
                let added =
                    cycles(&code, &format!("list: (size: 8), {plain}")) - cycles(&code, &plain);
                assert_eq!(added, code.information_bits(), "{plain}");
            }
        }
    }
}

#[test]
fn forks_are_limited_in_each_node() {
    let sorts = |mask: &str, limits: &str| {
        let fields = format!("scheduler: FastSsc, list: (size: 4, {limits})");
        let tally = latency(&Code::from_mask(mask).unwrap(), &architecture(&fields)).unwrap();
        tally
            .cycles()
            .filter(|(op, ..)| *op == Op::Sort)
            .map(|(.., cycles)| cycles)
            .sum::<u64>()
    };
    assert_eq!(sorts("00000000", "max_forks: 3"), 3);
    assert_eq!(sorts("00", "max_forks: 3"), 2);
    assert_eq!(sorts("1000", "max_forks: 7"), 3);
    assert_eq!(sorts("10000000", "max_forks: 3, max_spc_forks: 2"), 2);
    assert_eq!(sorts("11111110", "max_forks: 0"), 1);
    assert_eq!(sorts("11101000", "max_forks: 2"), 1 + 2);
}

fn metrics(machine: &Machine) -> Vec<Option<i64>> {
    machine
        .metrics()
        .iter()
        .map(|metric| metric.is_finite().then_some(*metric as i64))
        .collect()
}

/// The cycles that each operation owns.
#[derive(Default)]
struct Owners {
    last_cycle: u64,
    copies: u64,
    tries: u64,
}

impl Listener for Owners {
    fn event(&mut self, event: Event<'_>) {
        if let Event::Cycle { cycle, activity } = event {
            assert_eq!(cycle, self.last_cycle + 1);
            self.last_cycle = cycle;
            let works = |op| activity.instruction.op == op && activity.phase == Phase::Work;
            self.copies += u64::from(works(Op::Copy));
            self.tries += u64::from(works(Op::Crc));
        }
    }
}

/// Bits, metrics, copies and tries must be the textbook's.
fn agrees(case: &Case, fields: &str) -> Result<(), TestCaseError> {
    let code = case.code();
    let mut hardware = architecture(fields);
    hardware.crc_check.try_cycles = if case.book.generator > 1 { 2 } else { 0 };
    prop_assume!(hardware.validate(code.length()).is_ok());
    let list = hardware.list.as_ref().unwrap();
    let expected = case.book.scl(list, &case.llrs);

    let mut machine = case.load(&code, &hardware);
    let mut owners = Owners::default();
    while machine.tick(Some(&mut owners)).unwrap() {}
    prop_assert_eq!(machine.bits(), &expected.u);
    prop_assert_eq!(machine.codeword(), codeword(&expected.u));
    prop_assert_eq!(machine.crc_passed().unwrap_or(true), expected.passes);
    let expected_metrics: Vec<_> = expected
        .slots
        .iter()
        .map(|slot| slot.as_ref().map(|path| path.metric))
        .collect();
    prop_assert_eq!(metrics(&machine), expected_metrics);

    prop_assert_eq!(owners.copies, expected.copies * list.copy_cycles.at(0));
    prop_assert_eq!(
        owners.tries,
        expected.tries * u64::from(hardware.crc_check.try_cycles)
    );
    let fixed = Schedule::new(&code, &hardware).unwrap().count() as u64;
    prop_assert_eq!(machine.cycle(), fixed + owners.copies + owners.tries);
    let bounds =
        least_latency(&code, &hardware).unwrap()..=latency(&code, &hardware).unwrap().total();
    prop_assert!(bounds.contains(&machine.cycle()));
    prop_assert!(hardware.depends_on_data() || bounds.start() == bounds.end());
    Ok(())
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn scl_is_the_textbooks_with_every_knob_and_every_tie(
        case in case(7, 15),
        scheduler in select(vec!["Sc", "TwoBit", "Precomputation", "Custom(leaf_bits: 4)"]),
        knobs in knobs(),
        list in list(),
        costs in list_costs(),
    ) {
        // A wide leaf is put in order only before its first fork.
        prop_assume!(scheduler != "Custom(leaf_bits: 4)" || !list.contains("resort"));
        agrees(&case, &format!("scheduler: {scheduler}, list: ({list} {costs}), {knobs}"))?;
    }

    #[test]
    fn a_skipped_node_costs_what_its_bits_would(
        case in case(7, WIDE),
        scheduler in select(vec![
            "Custom(skip_leading_frozen: true)",
            "Custom(nodes: [(kind: Rate0), (kind: Rep)], skip_rate0: true)",
            "Custom(nodes: [(kind: Rate0, max_size: 2)], skip_rate0: true, precompute: true)",
        ]),
        knobs in knobs(),
        size in 1..9,
    ) {
        prop_assume!(case.book.frozen.contains(&false));
        agrees(&case, &format!("scheduler: {scheduler}, list: (size: {size}, copy_cycles: 1), {knobs}"))?;
    }

    /// The LLRs are so fine that no two metrics tie.
    #[test]
    fn with_enough_forks_rate0_repetition_and_rate1_give_the_bits_of_scl(case in case(1 << 22, WIDE), size in 1..9u32) {
        let nodes = "Custom(nodes: [(kind: Rate0), (kind: Rep), (kind: Rate1)], skip_rate0: true)";
        let hardware = architecture(&format!("scheduler: {nodes}, list: (size: {size}, max_forks: {})", size - 1));
        let expected = case.book.scl(hardware.list.as_ref().unwrap(), &case.llrs);
        let code = case.code();
        let machine = case.decode(&code, &hardware);
        prop_assert_eq!(machine.bits(), expected.u);
        let expected_metrics: Vec<_> = expected.slots.iter().map(|slot| slot.as_ref().map(|path| path.metric)).collect();
        prop_assert_eq!(metrics(&machine), expected_metrics);
    }

    /// In min-sum, a path's metric is the weight of the channel LLRs that its codeword goes against.
    #[test]
    fn any_node_gives_a_codeword_with_its_true_metric_whatever_the_timing(
        case in case(31, WIDE),
        scheduler in scheduler(),
        knobs in knobs(),
        costs in list_costs(),
        size in 1..9,
        forks in select(vec!["None", "0", "1", "3"]),
    ) {
        let code = case.code();
        let list = format!("scheduler: {scheduler}, list: (size: {size}, max_forks: {forks}");
        let hardware = architecture(&format!("{list}, {costs}), {knobs}"));
        prop_assume!(hardware.validate(code.length()).is_ok());
        let machine = case.decode(&code, &hardware);
        let u = machine.bits();
        prop_assert!((0..u.len()).all(|index| !case.book.frozen[index] || u[index] == case.book.known_bit(&u[..index])));
        let against: i64 = case.llrs.iter().zip(codeword(u)).map(|(&llr, bit)| cost(llr, bit)).sum();
        prop_assert!(code.information_bits() == 0 || metrics(&machine).contains(&Some(against)));
        prop_assert_eq!(machine.crc_passed().unwrap_or(true), case.book.passes(u));

        let ideal = case.decode(&code, &architecture(&format!("{list})")));
        prop_assert_eq!((u, machine.metrics()), (ideal.bits(), ideal.metrics()));
        let program = Program::new(&code, &hardware.policy(code.length()).unwrap());
        prop_assert!(DependencyGraph::new(code.length(), program).is_ok());
    }

    #[test]
    fn a_list_of_one_is_fast_ssc_and_a_list_of_all_is_maximum_likelihood(case in case(31, WIDE), scheduler in scheduler()) {
        let code = case.code();
        let with = |fields: &str| case.decode(&code, &architecture(fields)).bits().to_vec();
        prop_assert_eq!(with("scheduler: FastSsc, list: (size: 1)"), with("scheduler: FastSsc"));

        if code.information_bits() <= 7 {
            let against = |u: &[u8]| -> i64 { case.llrs.iter().zip(codeword(u)).map(|(&llr, bit)| cost(llr, bit)).sum() };
            let every_word = case.book.scl(&hw_model::List::new(128), &case.llrs);
            let found = with(&format!("scheduler: {scheduler}, list: (size: 128)"));
            prop_assert_eq!(against(&found), against(&every_word.u));
        }
    }
}

/// The bit that each slot takes at the newest decision, and the slots whose PEs were heard.
#[derive(Default)]
struct Slots {
    slot: usize,
    bits: Vec<u8>,
    computing: Vec<usize>,
}

impl hw_model::Listener for Slots {
    fn event(&mut self, event: hw_model::Event<'_>) {
        match event {
            hw_model::Event::Cycle { .. } => self.bits.clear(),
            hw_model::Event::Slot(slot) => self.slot = slot,
            hw_model::Event::Compute { .. } => self.computing.push(self.slot),
            hw_model::Event::Decided { bits, .. } => self.bits.extend(bits),
            _ => {}
        }
    }

    fn hears_all_slots(&self) -> bool {
        true
    }
}

#[test]
fn a_listener_can_hear_each_slot_that_holds_a_path() {
    let code = polar_core::Code::from_mask("00").unwrap();
    let format = polar_core::LlrFormat::Float;
    let mut machine = hw_model::Machine::new(
        &code,
        &architecture("list: (size: 4)"),
        format,
        polar_core::Tie::Zero,
    )
    .unwrap();
    let mut slots = Slots::default();
    machine.decode(&[1.0, 3.0], Some(&mut slots)).unwrap();
    assert_eq!(slots.computing, [0, 0, 1]);
    // The codewords 00, 10, 01 and 11 cost 0, 1, 3 and 4, and their second bit is u1.
    assert_eq!(slots.bits, [0, 0, 1, 1]);
}

//! Adaptive lists, flips and early stops against the textbook.

use hw_model::{Architecture, List, Schedule, latency, least_latency};
use polar_core::Code;
use proptest::prelude::*;

use crate::common::architecture;
use crate::common::list_strategies::{Case, case};
use crate::common::strategies::{knobs, seeded};

fn with_crc() -> impl Strategy<Value = Case> {
    case(7, 15).prop_filter("it needs a CRC", |case| case.book.generator > 1)
}

/// The cycles of one whole pass with so many paths.
fn pass_cycles(code: &Code, knobs: &str, list: &str) -> u64 {
    latency(code, &architecture(&format!("list: {list}, {knobs}")))
        .unwrap()
        .total()
}

fn assert_bounds(code: &Code, hardware: &Architecture, least: u64, worst: u64) {
    assert_eq!(least_latency(code, hardware).unwrap(), least);
    assert_eq!(latency(code, hardware).unwrap().total(), worst);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn an_adaptive_list_grows_until_the_crc_passes(case in with_crc(), knobs in knobs(), first_size in 1..3u32, factor in 2..9u32) {
        prop_assume!(architecture(&knobs).validate(case.code().length()).is_ok());
        let list = |size| format!("(size: {size}, sort_cycles: [1, 2, 3, 4])");
        let check = format!("crc_check: (retry: Adaptive(first_size: {first_size}, factor: {factor}), restart_cycles: 3)");
        let hardware = architecture(&format!("list: {}, {check}, {knobs}", list(8)));
        let mut sizes = vec![first_size];
        while sizes[sizes.len() - 1] < 8 {
            sizes.push(8.min(factor * sizes[sizes.len() - 1]));
        }
        let code = case.code();
        let cycles = |&size: &u32| 3 + pass_cycles(&code, &knobs, &if size == 1 { "None".into() } else { list(size) });
        let outcomes: Vec<_> = sizes.iter().map(|&size| case.book.scl(&List::new(size), &case.llrs)).collect();
        let last = outcomes.iter().position(|outcome| outcome.passes).unwrap_or(sizes.len() - 1);

        let machine = case.decode(&code, &hardware);
        prop_assert_eq!(machine.bits(), &outcomes[last].u);
        prop_assert_eq!(machine.passes() as usize, last + 1);
        prop_assert_eq!(machine.cycle(), sizes[..=last].iter().map(cycles).sum::<u64>() - 3);
        assert_bounds(&code, &hardware, cycles(&first_size) - 3, sizes.iter().map(cycles).sum::<u64>() - 3);
    }

    #[test]
    fn sc_flip_inverts_the_weakest_decisions_in_turn(case in with_crc(), knobs in knobs(), flips in 1..6u64) {
        prop_assume!(architecture(&knobs).validate(case.code().length()).is_ok());
        let code = case.code();
        let flips = flips.min(code.information_bits());
        let (mut u, mut margins) = case.book.sc(&case.llrs, None);
        margins.sort();
        let mut attempts = 1;
        while !case.book.passes(&u) && attempts <= flips {
            (u, _) = case.book.sc(&case.llrs, Some(margins[attempts as usize - 1].1));
            attempts += 1;
        }

        let hardware = architecture(&format!("crc_check: (retry: Flip(flips: {flips}), try_cycles: 1), {knobs}"));
        let machine = case.decode(&code, &hardware);
        let one_attempt = pass_cycles(&code, &knobs, "None") + 1;
        prop_assert_eq!(machine.bits(), u);
        prop_assert_eq!(machine.cycle(), attempts * one_attempt);
        assert_bounds(&code, &hardware, one_attempt, (flips + 1) * one_attempt);
    }

    /// A path is lost at the first bit of its CRC that is wrong.
    #[test]
    fn a_pass_stops_in_the_cycle_that_loses_its_last_path(case in with_crc(), size in 1..5u32) {
        let code = case.code();
        let hardware = architecture(&format!("list: (size: {size}), crc_check: (stop_early: true)"));
        let crc_bits = case.book.generator.ilog2() as usize;
        let information: Vec<usize> = (0..case.llrs.len()).filter(|&index| !case.book.frozen[index]).collect();
        let is_hopeless = |decided: &usize| {
            let mut shorter = case.book.clone();
            shorter.frozen.truncate(information[decided - 1] + 1);
            shorter.scl(&List::new(size), &case.llrs).slots.iter().flatten().all(|path| {
                let mut block = shorter.information(&path.u);
                block.resize(information.len(), 0);
                shorter.remainder(&block) >> (information.len() - decided) != 0
            })
        };
        let stop = (information.len() - crc_bits + 1..information.len()).find(is_hopeless);

        let machine = case.decode(&code, &hardware);
        let schedule: Vec<_> = Schedule::new(&code, &hardware).unwrap().collect();
        prop_assert_eq!(machine.has_stopped(), stop.is_some());
        prop_assert!(least_latency(&code, &hardware).unwrap() <= machine.cycle());
        if let Some(decided) = stop {
            let is_its_sort = |activity: &hw_model::Activity| {
                activity.instruction.op == hw_model::Op::Sort && activity.instruction.node.offset == information[decided - 1] as u64
            };
            prop_assert_eq!(machine.cycle() as usize, 1 + schedule.iter().position(is_its_sort).unwrap());
            prop_assert_eq!(machine.crc_passed(), Some(false));
        } else {
            prop_assert_eq!(machine.bits(), case.book.scl(&List::new(size), &case.llrs).u);
            prop_assert_eq!(machine.cycle() as usize, schedule.len());
        }
    }
}

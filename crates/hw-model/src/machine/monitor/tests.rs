//! The monitor against controllers that are wrong.

use polar_core::{Code, Node};

use super::Monitor;
use crate::control::{Controller, Order};
use crate::timing::{Place, Rules};
use crate::{Architecture, Bank, Fault, Instruction, Op, Policy, Program};

const MASK: &str = "11101000";

fn architecture(fields: &str) -> Architecture {
    let implicit_some = ron::extensions::Extensions::IMPLICIT_SOME;
    let options = ron::Options::default().with_default_extension(implicit_some);
    options.from_str(&format!("({fields})")).unwrap()
}

fn unroll(code: &Code, architecture: &Architecture, policy: &Policy) -> Vec<Order> {
    let rules = Rules::new(architecture, code.length()).unwrap();
    let mut controller = Controller::new(rules, Program::new(code, policy));
    let mut orders = Vec::new();
    while controller.next_cycle(&mut orders) {}
    orders
}

/// The orders that the given hardware's own controller gives.
fn orders(mask: &str, fields: &str) -> Vec<Order> {
    let code = Code::from_mask(mask).unwrap();
    let architecture = architecture(fields);
    unroll(
        &code,
        &architecture,
        &architecture.policy(code.length()).unwrap(),
    )
}

fn run(mask: &str, fields: &str, orders: &[Order]) -> Result<(), Fault> {
    let code = Code::from_mask(mask).unwrap();
    let hardware = architecture(fields);
    let rules = Rules::new(&hardware, code.length()).unwrap();
    let mut monitor = Monitor::new(&rules);
    let mut actions = Vec::new();
    orders
        .iter()
        .try_for_each(|order| monitor.follow(order, &mut actions))
}

fn node(stage: u8, offset: u64) -> Node {
    Node { stage, offset }
}

fn llr_word(address: u64) -> Place {
    Place::Word {
        bank: Bank::Llr(0),
        address,
    }
}

#[test]
fn a_controller_that_runs_ahead_is_caught() {
    let ideal = orders(MASK, "");
    assert_eq!(run(MASK, "", &ideal), Ok(()));
    for (hardware, fault) in [
        (
            "memory: (bypass: false)",
            Fault::LlrsNotReady(2, node(2, 0)),
        ),
        (
            "pe: (pipeline_cycles: 1)",
            Fault::ResultsNotReady(1, node(2, 0)),
        ),
        (
            "memory: (ports: Single)",
            Fault::PortsExceeded(2, Bank::Llr(0)),
        ),
        (
            "node_units: (leaf: (latency_cycles: 1))",
            Fault::LlrsNotReady(3, node(0, 0)),
        ),
    ] {
        assert_eq!(run(MASK, hardware, &ideal), Err(fault), "{hardware}");
    }

    // Without its writes, the first fault is a decision on results that are still in the pipeline.
    let mut unwritten = orders("10", "");
    unwritten.retain(|order| !matches!(order, Order::Write(_)));
    let early = run("10", "pe: (pipeline_cycles: 1)", &unwritten);
    assert_eq!(early, Err(Fault::LlrsNotReady(1, node(0, 0))));

    let mut no_store = ideal;
    no_store.retain(|order| !matches!(order, Order::Complete(Instruction { op: Op::Store, .. })));
    assert_eq!(
        run(MASK, "", &no_store),
        Err(Fault::SumsNotReady(4, node(0, 0)))
    );
}

#[test]
fn a_read_of_a_word_that_nothing_wrote_is_caught() {
    // Stage 4 starts at word 5. Its upper LLRs begin inside word 6, and so reach into word 8.
    let mask = "0".repeat(32);
    let hardware = "pe: (count: 8), memory: (word_llrs: 5)";
    let mut orders = orders(&mask, hardware);
    assert_eq!(run(&mask, hardware, &orders), Ok(()));
    orders
        .retain(|order| !matches!(order, Order::Write(write) if write.piece.place == llr_word(8)));
    let fault = run(&mask, hardware, &orders).unwrap_err();
    assert!(
        matches!(fault, Fault::LlrsNotReady(_, late) if late == node(4, 0)),
        "{fault}"
    );
}

#[test]
fn a_write_past_the_last_word_is_caught() {
    let mask = "0".repeat(16);
    let hardware = "pe: (count: 3), memory: (word_llrs: 2)";
    let mut orders = orders(&mask, hardware);
    for order in &mut orders {
        if let Order::Write(write) = order
            && write.piece.place == llr_word(7)
        {
            write.piece.place = llr_word(8);
        }
    }
    let fault = run(&mask, hardware, &orders).unwrap_err();
    assert!(
        matches!(fault, Fault::NoSuchWord(_, Bank::Llr(0), 8)),
        "{fault}"
    );
}

#[test]
fn a_decision_on_llrs_that_nothing_read_is_caught() {
    let mask = "11100000";
    let hardware = "pe: (count: 1), scheduler: Custom(base: Ssc, precompute: true)";
    let mut orders = orders(mask, hardware);
    assert_eq!(run(mask, hardware, &orders), Ok(()));
    orders.retain(|order| match order {
        Order::Read(read) => read.node != node(2, 4),
        Order::Cycle(activity) => activity.instruction.node != node(2, 4),
        Order::Take { instruction, .. } => instruction.node != node(2, 4),
        Order::Write(_) | Order::WriteSums { .. } | Order::Complete(_) => true,
    });
    assert_eq!(
        run(mask, hardware, &orders),
        Err(Fault::LlrsNotRead(7, node(2, 4)))
    );

    // Nor does the PEs' output register hold a node of several chunks.
    let code = Code::from_mask("1100").unwrap();
    let architecture = architecture(hardware);
    let as_if_parallel = unroll(
        &code,
        &architecture,
        &architecture.scheduler.policy().unwrap(),
    );
    assert_eq!(
        run("1100", hardware, &as_if_parallel),
        Err(Fault::LlrsNotRead(2, node(1, 2)))
    );
}

#[test]
fn no_read_or_write_can_be_left_out_or_sent_elsewhere() {
    let mask = "1110100010000000";
    let hardware = "pe: (count: 3), memory: (word_llrs: 4, banks: 2), scheduler: TwoBit";
    let right = orders(mask, hardware);
    for (index, order) in right.iter().enumerate() {
        let (Order::Read(transfer) | Order::Write(transfer)) = order else {
            continue;
        };
        let mut wrong = right.clone();
        if let Order::Read(moved) | Order::Write(moved) = &mut wrong[index] {
            moved.piece.lane += 4;
        }
        assert!(run(mask, hardware, &wrong).is_err(), "{transfer:?}");
        wrong.remove(index);
        assert!(run(mask, hardware, &wrong).is_err(), "{transfer:?}");
    }
}

//! Rules of costs, against schedules that are worked out by hand.

use hw_model::{Schedule, latency};
use polar_core::{BlockLength, Code};

use crate::common::architecture;
use crate::common::owners::owners;

const SKIPS: &str = "scheduler: Custom(nodes: [(kind: Rate0)], skip_rate0: true)";

fn with_rules(mask: &str, rules: &str) -> String {
    owners(mask, &format!("controller: (rules: [{rules}])"))
}

#[test]
fn a_rule_matches_on_stage_side_and_place() {
    for (rule, expected) in [
        ("op: F, min_stage: 1", "- f1 f0 g0 g1 f0 g0"),
        ("op: G, max_stage: 0", "f1 f0 - g0 g1 f0 - g0"),
        ("op: F, place: LeftEdge", "- f1 - f0 g0 g1 f0 g0"),
        ("op: G, place: Last", "f1 f0 g0 - g1 f0 - g0"),
        ("op: Decide, side: Left", "f1 f0 - g0 g1 f0 - g0"),
        ("op: Combine, side: Right", "f1 f0 g0 g1 f0 g0 -"),
        // The root is on neither side.
        ("op: Combine, side: Left", "f1 f0 g0 - g1 f0 g0"),
    ] {
        let rule = format!("({rule}, before_cycles: 1)");
        assert_eq!(with_rules("0000", &rule), expected, "{rule}");
    }
}

#[test]
fn a_rule_matches_on_the_kind_of_the_operations_node() {
    let scheduler = "scheduler: Custom(nodes: [(kind: Rep)])";
    let fields = |rule| format!("{scheduler}, controller: (rules: [({rule})])");
    let mask = "11101010";
    let plain = owners(mask, scheduler);
    assert_eq!(plain, "f2 rep2 g2 f1 rep1 g1 rep1");
    assert_eq!(
        owners(mask, &fields("op: F, kind: Rep, after_cycles: 1")),
        "f2 - rep2 g2 f1 - rep1 g1 rep1"
    );
    assert_eq!(
        owners(
            mask,
            &fields("op: Decide, kind: Rep, chunk_cycles: [1, 1, 2]")
        ),
        "f2 rep2 rep2 g2 f1 rep1 g1 rep1"
    );
    assert_eq!(
        owners(mask, &fields("op: F, kind: Spc, after_cycles: 1")),
        plain
    );
}

#[test]
fn the_first_rule_counts_and_leaves_the_other_costs_to_the_field() {
    let fields = "controller: (f: (before_cycles: 1, after_cycles: 1), rules: [
        (op: F, place: LeftEdge, before_cycles: 0),
        (op: F, max_stage: 0, after_cycles: 0),
    ])";
    assert_eq!(owners("0000", fields), "f1 - f0 - g0 g1 - f0 g0");
}

#[test]
fn the_operation_before_a_g_is_the_decision_and_before_a_combine_the_store() {
    assert_eq!(
        with_rules("0000", "(op: G, after: Decide, before_cycles: 1)"),
        "f1 f0 - g0 - g1 f0 - g0"
    );
    assert_eq!(
        with_rules("0000", "(op: Combine, after: Store, chunk_cycles: 1)"),
        "f1 f0 g0 combine1 g1 f0 g0 combine1"
    );
    let climbs = format!(
        "{SKIPS}, controller: (skip: (chunk_cycles: 1), combine: (chunk_cycles: 1),
                               rules: [(op: Combine, after: Skip, chunk_cycles: 0)])"
    );
    assert_eq!(owners("0100", &climbs), "f1 f0 skip0 g1 f0 g0");
}

#[test]
fn of_operations_that_are_recomputed_the_highest_comes_after_the_decision() {
    let fields = "memory: (recompute: All), controller: (rules: [
        (op: F, after: Decide, before_cycles: 1),
        (op: G, after: F, after_cycles: 1),
    ])";
    assert_eq!(owners("0000", fields), "f1 f0 - f1 g0 - g1 f0 g1 g0");
}

#[test]
fn a_cycle_names_its_rule_and_a_stall_does_not() {
    let code = Code::from_mask("00").unwrap();
    let fields = "pe: (pipeline_cycles: 2), controller: (rules: [
        (op: Skip, before_cycles: 1),
        (op: G, before_cycles: 1),
    ])";
    let architecture = architecture(fields);
    let schedule = Schedule::new(&code, &architecture).unwrap();
    let rules: Vec<_> = schedule.map(|activity| activity.rule).collect();
    assert_eq!(rules, [None, Some(1), None, Some(1), None, None]);
    let tally = latency(&code, &architecture).unwrap();
    assert_eq!((tally.rule_matches(0), tally.rule_matches(1)), (0, 1));
    assert_eq!(tally.rule_cycles(1), 2);
}

#[test]
fn a_long_code_is_counted_with_its_rules() {
    let stages = 30;
    let code = Code::last_bits(BlockLength::new(1 << stages).unwrap(), 1 << stages).unwrap();
    let fields = "controller: (rules: [
        (op: F, place: LeftEdge, before_cycles: 1),
        (op: F, after: G, before_cycles: 1),
    ])";
    // Each of the N − 1 f is on the left edge or follows a g, unless it follows an f inside a right subtree.
    let after_g = (1 << (stages - 1)) - 1;
    let cycles = latency(&code, &architecture(fields)).unwrap().total();
    assert_eq!(cycles, (2 << stages) - 2 + stages + after_g);
}

#[test]
fn a_rule_that_can_match_nothing_or_charges_nothing_is_refused() {
    let length = BlockLength::new(8).unwrap();
    for (rule, field) in [
        ("op: F", "controller.rules.0"),
        (
            "op: G, place: LeftEdge, before_cycles: 1",
            "controller.rules.0.place",
        ),
        ("op: F, chunk_cycles: 0", "controller.rules.0.chunk_cycles"),
        (
            "op: F, side: Right, before_cycles: 1",
            "controller.rules.0.side",
        ),
        (
            "op: G, after: Store, before_cycles: 1",
            "controller.rules.0.after",
        ),
        (
            "op: Combine, kind: Rep, before_cycles: 1",
            "controller.rules.0.kind",
        ),
        (
            "op: F, min_stage: 2, max_stage: 1, before_cycles: 1",
            "controller.rules.0.max_stage",
        ),
    ] {
        let architecture = architecture(&format!("controller: (rules: [({rule})])"));
        assert_eq!(architecture.validate(length).unwrap_err().field, field);
    }
}

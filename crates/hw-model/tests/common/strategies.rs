//! Random masks, schedulers and knobs.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        // Many knobs do not go with precomputation.
        max_global_rejects: 4 * cases,
        ..Default::default()
    }
}

/// These give the bits of plain SC.
pub const LIKE_SC: [&str; 7] = [
    "Custom(nodes: [(kind: Rate0, place: LeftEdge), (kind: Rate0, max_size: 2, place: Last)], skip_rate0: true)",
    "Sc",
    "TwoBit",
    "Precomputation",
    "Custom(leaf_bits: 4, skip_leading_frozen: true)",
    "Custom(leaf_bits: 8, merge_leaf: true, precompute: true)",
    "Custom(nodes: [(kind: Rate0, max_size: 4)], skip_rate0: true)",
];

pub const PRUNED: [&str; 10] = [
    "Custom(base: FastSsc, add_nodes: [(kind: GRep), (kind: GPc, merged: true)])",
    "Custom(base: Ssc, skip_rate0: true, add_nodes: [(kind: Sr, max_sequences: 4)])",
    r#"Custom(add_nodes: [(kind: Pattern("11101000")), (kind: Pattern("1000"), side: Right), (kind: Sr, place: Last)])"#,
    "Custom(base: Ssc, precompute: true)",
    "Custom(nodes: [(kind: Rate1, merged: false), (kind: Spc, merged: true)], precompute: true)",
    "Ssc",
    "FastSsc",
    "Custom(base: FastSsc, precompute: true)",
    "Custom(nodes: [(kind: Rate1, merged: false, side: Left), (kind: Rate0, merged: false), (kind: Rep, merged: true)])",
    "Custom(nodes: [(kind: Type1), (kind: Type2), (kind: Type3), (kind: Type4), (kind: Type5), (kind: Spc, min_size: 4)])",
];

/// Frozen where a noisy index weight is low, so that every kind of node turns up.
pub fn mask() -> impl Strategy<Value = Vec<bool>> {
    (1..9u32, 0..3u32, 0..24u32).prop_flat_map(|(n, noise, cut)| {
        vec(0..=noise * noise * 3, 1usize << n).prop_map(move |noise| {
            (0u32..)
                .zip(noise)
                .map(|(i, noise)| 3 * i.count_ones() + ((3 * i) >> n) + noise < cut)
                .collect()
        })
    })
}

pub fn scheduler() -> impl Strategy<Value = &'static str> {
    select([&LIKE_SC[..], &PRUNED[..]].concat())
}

fn latency() -> impl Strategy<Value = u32> {
    select(vec![0, 0, 0, 1, 2, 5])
}

fn table() -> impl Strategy<Value = &'static str> {
    select(vec!["0", "0", "0", "1", "[2, 0, 1]"])
}

prop_compose! {
    fn pes_and_memory()(
        count in select(vec![1u64, 1, 2, 3, 4, 5, 7, 8, 12, 64, 300]),
        pipeline in latency(),
        banks in 1..5,
        ports in select(vec!["Dual", "Dual", "Single"]),
        // Half of the time a word is a row; otherwise it is any part of one.
        sixteenths_of_a_row in prop_oneof![Just(16), 1..16u64],
        read in latency(),
        write in latency(),
        bypass in prop::bool::weighted(0.7),
        recompute in prop_oneof![
            5 => Just("None"),
            2 => select(vec!["Top(1)", "Top(2)", "Stages([0])", "Stages([0, 1, 3])", "Stages([2, 3, 5])", "All"]),
        ],
        on_demand in select(vec!["[]", "[]", "[]", "[]", "[2]", "[1, 2]", "[1, 4]"]),
        flip_flops_below in select(vec!["None", "None", "None", "1", "2", "4", "9"]),
    ) -> String {
        let word_llrs = (2 * count * sixteenths_of_a_row).div_ceil(16);
        format!(
            "pe: (count: {count}, pipeline_cycles: {pipeline}),
             memory: (banks: {banks}, ports: {ports}, word_llrs: {word_llrs}, bypass: {bypass},
                      read_latency_cycles: {read}, write_latency_cycles: {write}, recompute: {recompute},
                      on_demand: {on_demand}, flip_flops_below: {flip_flops_below})"
        )
    }
}

prop_compose! {
    fn unit()(pairs in prop::option::of(1..9), chunk in 1..3, latency in table()) -> String {
        let width = pairs.map_or("None".into(), |pairs| format!("{}", 2 * pairs));
        format!("(width_llrs: {width}, chunk_cycles: {chunk}, latency_cycles: {latency})")
    }
}

prop_compose! {
    fn node_units()(leaf in unit(), rate1 in unit(), rep in unit(), spc in unit(), type3 in unit()) -> String {
        format!("node_units: (leaf: {leaf}, rate1: {rate1}, rep: {rep}, spc: {spc}, type3: {type3})")
    }
}

prop_compose! {
    fn cost(least_per_chunk: u32)(before in table(), extra in 0..2u32, after in table()) -> String {
        let chunk = least_per_chunk + extra;
        format!("(before_cycles: {before}, chunk_cycles: {chunk}, after_cycles: {after})")
    }
}

prop_compose! {
    fn cost_rule()(
        op in select(vec!["F", "G", "Decide", "Store", "Combine", "Skip"]),
        condition in select(vec![
            "min_stage: 0",
            "min_stage: 1, max_stage: 2",
            "place: LeftEdge",
            "place: Last",
            "after: Decide",
            "after: Skip",
            "after: F, min_stage: 2",
            "after: G",
        ]),
        side in select(vec!["Both", "Both", "Left", "Right"]),
        kind in select(vec!["None", "None", "None", "Rate0", "Rate1", "Leaf"]),
        cost in select(vec!["before_cycles: 2", "chunk_cycles: [2, 1]", "after_cycles: 1, before_cycles: 0"]),
    ) -> String {
        let side = if op.len() == 1 { "Both" } else { side };
        let kind = if op == "Combine" || op == "Skip" { "None" } else { kind };
        format!("(op: {op}, {condition}, side: {side}, kind: {kind}, {cost})")
    }
}

prop_compose! {
    fn controller()(
        rules in prop_oneof![Just(Vec::new()), vec(cost_rule(), 1..5)],
        decision in select(vec!["Free", "Free", "OwnCycle", "WithNextG", "WithSiblingG"]),
        last in select(vec!["Nothing", "Decision", "Everything"]),
        f in cost(1),
        g in cost(1),
        decide in cost(1),
        store in cost(0),
        combine in cost(0),
        skip in cost(0),
        sums in 1..9,
    ) -> String {
        // A decision that shares a cycle with g leaves no time for its partial sums.
        let store = if decision.starts_with("With") { "()" } else { &store };
        let skip = if decision.starts_with("With") { "()" } else { &skip };
        let combine = if decision == "WithNextG" { "()" } else { &combine };
        let rules = rules.join(", ");
        format!(
            "controller: (rules: [{rules}], decision: {decision}, after_last_bit: {last}, f: {f}, g: {g}, decide: {decide},
                          store: {store}, combine: {combine}, skip: {skip}, partial_sum_width_bits: {sums})"
        )
    }
}

prop_compose! {
    fn partial_sums()(
        read in latency(),
        ports in select(vec!["None", "Dual", "Single"]),
        overlapped: bool,
    ) -> String {
        format!("partial_sums: (read_latency_cycles: {read}, ports: {ports}, overlapped: {overlapped})")
    }
}

/// Every field that sets the timing of a decode. A section is often left ideal, since the
/// overheads of one can hide the hazards of another.
pub fn knobs() -> impl Strategy<Value = String> {
    let sections = (
        pes_and_memory(),
        prop::option::of(node_units()),
        prop::option::of(controller()),
        prop::option::weighted(0.3, partial_sums()),
    );
    sections.prop_map(|(pes, units, controller, sums)| {
        let sections: Vec<String> = [Some(pes), units, controller, sums]
            .into_iter()
            .flatten()
            .collect();
        sections.join(", ")
    })
}

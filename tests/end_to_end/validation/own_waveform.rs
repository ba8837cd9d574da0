//! `check` must pass the model's own waveform, for random designs of every kind.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rtl_check::{Options, Verdict};
use sim::{Design, Frames, RandomFrames, Run, Source, trace};

use crate::common::Folder;

const FRAMES: u64 = 5;

/// A setting, as a path and the values to draw from.
type Knob = (&'static str, &'static [&'static str]);

/// The kinds of design. Each design is of one kind, and gets all its settings.
const KINDS: [&[Knob]; 7] = [
    &[],
    &[("frame", &["(load_width_llrs: 8, double_buffered: true)"])],
    &[(
        "in_flight",
        &[
            "Interleaved(frames: 2)",
            "Interleaved(frames: 3, fills: IdleCycles)",
        ],
    )],
    &[
        ("pe.count", &["16"]),
        (
            "in_flight",
            &[
                "Unrolled(interval_cycles: 1)",
                "Unrolled(interval_cycles: 5)",
                "Unrolled(interval_cycles: 40)",
            ],
        ),
    ],
    &[
        ("code.crc", &["Crc6"]),
        (
            "list",
            &[
                "(size: 2)",
                "(size: 4, copy_cycles: 1, update_cycles: 1)",
                "(size: 4, sorter: Bitonic, slots: InPlace, metric_bits: 8)",
            ],
        ),
        (
            "crc_check",
            &[
                "()",
                "(try_cycles: 1)",
                "(stop_early: true)",
                "(retry: Adaptive(first_size: 1), restart_cycles: 2)",
            ],
        ),
    ],
    &[
        ("code.crc", &["Crc6"]),
        ("crc_check", &["(retry: Flip(flips: 3), try_cycles: 1)"]),
    ],
    &[
        ("list", &["(size: 2)"]),
        ("in_flight", &["Interleaved(frames: 2)"]),
    ],
];

/// Each design gets about a third of these, as far as they go with its other settings.
const KNOBS: [Knob; 26] = [
    (
        "scheduler",
        &[
            "TwoBit",
            "Precomputation",
            "Ssc",
            "FastSsc",
            "Custom(leaf_bits: 32)",
            "Custom(base: FastSsc, add_nodes: [(kind: Sr)])",
        ],
    ),
    ("scheduler.skip_leading_frozen", &["true"]),
    ("code.systematic", &["true"]),
    ("llr.overflow", &["Wrap", "SaturateTwosComplement"]),
    ("llr.sign_magnitude", &["Pes(First)", "Leaves(Second)"]),
    ("pe.count", &["1", "3", "4", "32"]),
    ("pe.pipeline_cycles", &["1", "2"]),
    ("memory.read_latency_cycles", &["1"]),
    ("memory.ports", &["Single"]),
    ("memory.recompute", &["Top(1)", "All"]),
    ("memory.on_demand", &["[1, 2]"]),
    ("memory.flip_flops_below", &["1", "3"]),
    (
        "controller.rules",
        &["[(op: G, after: Decide, before_cycles: 1)]"],
    ),
    ("partial_sums.overlapped", &["true"]),
    (
        "controller.decision",
        &["OwnCycle", "WithNextG", "WithSiblingG"],
    ),
    ("controller.combine.chunk_cycles", &["1"]),
    ("controller.f.chunk_cycles", &["2"]),
    ("controller.g.before_cycles", &["1"]),
    ("node_units.rate1.latency_cycles", &["2"]),
    ("frame.start_cycles", &["1", "3"]),
    ("frame.load_width_llrs", &["1", "5", "16", "64"]),
    ("frame.setup_cycles", &["1", "2"]),
    ("frame.unload_width_bits", &["1", "3", "8", "64"]),
    ("frame.unload", &["All"]),
    ("frame.finish_cycles", &["1", "4"]),
    ("channel", &["Awgn(EbN0Db(-2.0))"]),
];

/// A random design, with its settings in words.
fn random_design(seed: u64) -> (Design, String) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let k = random.random_range(8..=32);
    let mut settings = format!(
        "(code: (length: 32, construction: Nr(k: {k})), llr: Fixed(channel_bits: 4, internal_bits: 5))"
    );
    let mut source = Source::from_text("random", &settings).unwrap();
    for (path, values) in KINDS[seed as usize % KINDS.len()] {
        let value = values.choose(&mut random).unwrap();
        source.set(path, value).unwrap();
        settings += &format!(" --set '{path}={value}'");
    }
    let mut design = source.design().unwrap();
    for (path, values) in KNOBS {
        let value = values.choose(&mut random).unwrap();
        if random.random_ratio(1, 3)
            && let Ok(changed) = design.with(path, value)
            && changed.flight().is_ok()
        {
            design = changed;
            settings += &format!(" --set '{path}={value}'");
        }
    }
    (design, settings)
}

#[test]
fn random_designs_pass_their_own_waveform_with_its_values() {
    let rounds = std::env::var("POLARSIM_ROUNDS").map_or(140, |rounds| rounds.parse().unwrap());
    let folder = Folder::new();
    let mut designs_with_values = 0;
    for seed in 0..rounds {
        let (design, settings) = random_design(seed);
        let dump = folder.path(if seed % 2 == 0 { "own.vcd" } else { "own.fst" });
        let mut frames = RandomFrames::default();
        frames.count = FRAMES;
        let mut traces = [trace::create_with_ports(&dump, &design).unwrap()];
        Run::new(&design, &Frames::Random(frames), &mut traces).unwrap();
        for trace in traces {
            trace.finish().unwrap();
        }
        folder.write("own.ron", trace::waveform_map(&design).unwrap());

        let report = rtl_check::check(&design, &dump, &folder.path("own.ron"), &Options::default());
        let report = report.unwrap_or_else(|error| panic!("{settings}\n{error}"));
        assert!(
            report.passed && report.data == Verdict::Pass && report.frames.len() as u64 == FRAMES,
            "{settings}\n{}",
            sim::Document::render(&report, sim::Format::Text).unwrap()
        );
        designs_with_values += u64::from(report.values_checked > 0);
    }
    assert!(designs_with_values > rounds / 2);
}

#[test]
fn presets_of_each_kind_pass_their_own_waveform_from_the_command_line() {
    let folder = Folder::new();
    for preset in [
        "fig3-p2",
        "nr-dci",
        "nr-uci",
        "nr-unrolled",
        "nr-interleaved",
        "nr-pipelined",
    ] {
        folder.run(&format!(
            "run {preset} --frames 3 --trace own.fst --write-map own.ron"
        ));
        let report = folder.json(&format!("check {preset} own.fst --map own.ron"));
        assert_eq!(report["frames"].as_array().unwrap().len(), 3, "{preset}");
    }
    folder.refuses(
        "run fig3-p2 --trace t.csv --write-map own.ron",
        &[".vcd or .fst"],
    );
}

#[test]
fn interleaved_decodes_that_follow_at_once_pass_with_the_least_map() {
    let folder = Folder::new();
    let design = "fig3-p2 --set in_flight=Interleaved(frames:2)";
    folder.run(&format!("run {design} --frames 5 --trace own.vcd"));
    folder.write(
        "map.ron",
        r#"(scope: "polarsim", clock: "clk", decoding: "context$context_decoding")"#,
    );
    let report = folder.json(&format!("check {design} own.vcd --map map.ron"));
    assert_eq!(report["frames"].as_array().unwrap().len(), 5);
}

#[test]
fn frames_whose_decode_takes_no_cycle_pass_when_they_are_loaded_back_to_back() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("0000")), scheduler: FastSsc,
            llr: Fixed(channel_bits: 5, internal_bits: 6), frame: (load_width_llrs: 1))"#,
    );
    folder.run("run c.ron --frames 3 --trace d.vcd --write-map map.ron");
    let report = folder.json("check c.ron d.vcd --map map.ron");
    assert_eq!(report["frames"].as_array().unwrap().len(), 3);
}

/// The waveform of a list has the PEs of one path, so the search for further lanes ends in an error.
#[test]
fn a_bus_that_has_fewer_lanes_than_the_model_may_look_ahead() {
    let folder = Folder::new();
    let design = "nr-scl8 --set 'code=(length: 32, construction: Nr(k: 16))' \
                  --set memory.read_latency_cycles=1 --set memory.flip_flops_below=3";
    folder.run(&format!("run {design} --trace d.vcd --write-map map.ron"));
    folder.run(&format!("check {design} d.vcd --map map.ron"));
}

#[test]
fn results_from_flip_flops_are_expected_without_the_read_latency() {
    let folder = Folder::new();
    let design = "nr-fast-ssc --set memory.read_latency_cycles=2 --set memory.flip_flops_below=8";
    folder.run(&format!(
        "run {design} --frames 2 --trace d.vcd --write-map map.ron"
    ));
    let report = folder.json(&format!("check {design} d.vcd --map map.ron"));
    assert_eq!(report["not_checked"], serde_json::json!([]));

    // This map has every result come a read latency early, which is too early for some.
    let map = folder
        .read("map.ron")
        .replace("$future((f || g)", "$future(0 && (f || g)");
    folder.write("map.ron", map);
    folder.exits(1, &format!("check {design} d.vcd --map map.ron"));
}

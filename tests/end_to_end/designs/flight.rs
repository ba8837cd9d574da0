//! Several frames in flight, through every command.

use std::fmt::Write;

use serde_json::json;

use crate::common::{Folder, column};

const INTERLEAVED: &str = r#"(
    code: (construction: Mask("1111111010000000")),
    pe: (count: 4),
    frame: (load_width_llrs: 8),
    in_flight: Interleaved(frames: 2),
)"#;

const BY_CONTEXT: &str = r#"(
    scope: "polarsim", clock: "clk", decoding: "context$context_decoding",
    f: "context$context_f", g: "context$context_g", stage: "context$context_stage",
)"#;

#[test]
fn two_frames_of_sc_nearly_double_its_throughput() {
    let folder = Folder::new();
    let alone = folder.json("latency nr-sc");
    let both = folder.json("latency nr-sc --set in_flight=Interleaved(frames:2)");
    let gain = |key: &str| both[key].as_f64().unwrap() / alone[key].as_f64().unwrap();
    assert!(
        (1.8..2.0).contains(&gain("throughput_mbps")),
        "{}",
        gain("throughput_mbps")
    );
    assert_eq!(both["least_cycles"]["decode"], 2080);
    assert_eq!(
        both["resources"]["llr_words"],
        2 * alone["resources"]["llr_words"].as_u64().unwrap()
    );
}

#[test]
fn frames_in_flight_have_the_bits_and_error_rates_of_one_at_a_time() {
    let folder = Folder::new();
    for preset in ["nr-unrolled", "nr-interleaved"] {
        let alone = "--set in_flight=None";
        let bits = |set| {
            column(
                &folder.json(&format!("run {preset} --frames 3 {set}"))["frames"],
                "bits",
            )
        };
        assert_eq!(bits(""), bits(alone));
        let errors = |set| {
            folder.json(&format!("ber {preset} --ebn0 2 --max-frames 200 {set}"))["points"][0]["frame_errors"].clone()
        };
        assert_eq!(errors(""), errors(alone));
    }
}

#[test]
fn no_two_frames_have_one_pe_in_one_cycle_of_the_clock() {
    let folder = Folder::new();
    folder.write("c.ron", INTERLEAVED);
    folder.run("run c.ron --frames 6 --trace t.jsonl");
    folder.run("trace t.jsonl -o t.csv -o t.json -o t.svg -o t.html");
    let text = folder.read("t.csv");
    let rows = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect::<Vec<_>>());
    let mut places: Vec<(u64, u64)> = rows
        .map(|row| (row[12].parse().unwrap(), row[2].parse().unwrap()))
        .collect();
    places.sort_unstable();
    places.dedup();
    // Each frame is N·log2 N operations.
    assert_eq!(places.len(), 6 * 16 * 4);
    assert!(places.iter().all(|&(_, pe)| pe < 4));
}

#[test]
fn check_follows_each_context_and_fails_another_rule_of_sharing() {
    let folder = Folder::new();
    folder.write("c.ron", INTERLEAVED);
    folder.write("map.ron", BY_CONTEXT);
    let run = folder.json("run c.ron --frames 6 --trace dump.vcd");
    let report = folder.json("check c.ron dump.vcd --map map.ron");
    assert_eq!(
        column(&report["frames"], "measured_cycles"),
        column(&run["frames"], "cycles")
    );

    let (text, _) = folder.exits(
        1,
        "check c.ron dump.vcd --map map.ron --set in_flight.fills=IdleCycles",
    );
    assert!(text.contains("timing first differs in frame 2"), "{text}");
    let (text, _) = folder.exits(
        1,
        "check c.ron dump.vcd --map map.ron --set frame.load_width_llrs=1",
    );
    assert!(
        text.contains("starts 2 cycle(s) after the one before, and the model needs 16"),
        "{text}"
    );
}

/// A dump with `start` and `done` at these edges.
fn strobes(starts: &[u32], dones: &[u32]) -> String {
    let mut text = String::from(
        "$var wire 1 c clk $end $var wire 1 s start $end $var wire 1 d done $end $enddefinitions $end\n",
    );
    for edge in 0..80 {
        let [start, done] = [starts, dones].map(|edges| u8::from(edges.contains(&edge)));
        writeln!(
            text,
            "#{}\n0c\n{start}s\n{done}d\n#{}\n1c",
            2 * edge,
            2 * edge + 1
        )
        .unwrap();
    }
    text
}

const STROBES: &str = r#"(clock: "clk", start: "start", done: "done")"#;

#[test]
fn an_unrolled_decoder_takes_a_frame_at_each_edge_of_start() {
    let folder = Folder::new();
    folder.write("map.ron", STROBES);
    folder.write("dump.vcd", strobes(&[2, 3, 4], &[16, 17, 18]));
    let check = |interval| {
        format!(
            "check fig3-p4 dump.vcd --map map.ron --set in_flight=Unrolled(interval_cycles:{interval})"
        )
    };
    assert_eq!(
        column(&folder.json(&check(1))["frames"], "measured_cycles"),
        [14, 14, 14]
    );
    folder.exits(1, &check(2));

    folder.write("dump.vcd", strobes(&[2, 3, 4], &[16, 18]));
    folder.exits(1, &check(1));
    folder.write("dump.vcd", strobes(&[2, 5], &[16, 19]));
    assert!(
        folder
            .run(&check(2))
            .contains("not checked: the initiation interval")
    );
}

#[test]
fn a_frame_in_the_second_buffer_waits_for_the_one_before_it() {
    let folder = Folder::new();
    folder.write("map.ron", STROBES);
    let check =
        "check fig3-p4 dump.vcd --map map.ron --set frame=(load_width_llrs:2,double_buffered:true)";
    // 4 cycles of loading and 14 of decoding; the second is loaded at edge 10, and waits until 20.
    folder.write("dump.vcd", strobes(&[2, 6, 40], &[20, 34, 58]));
    assert_eq!(
        json!(column(&folder.json(check)["frames"], "expected_cycles")),
        json!([18, 28, 18])
    );
    folder.write("dump.vcd", strobes(&[2, 6], &[20, 24]));
    folder.exits(1, check);
}

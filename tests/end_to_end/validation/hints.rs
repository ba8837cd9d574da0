//! A hint must be true.

use serde_json::Value;

use super::levels::{dump, small};
use crate::common::Folder;

fn failure(folder: &Folder, arguments: &str) -> Value {
    let (report, _) = folder.exits(1, &format!("check {arguments} --format json"));
    serde_json::from_str(&report).unwrap()
}

fn hints(report: &Value) -> Vec<&str> {
    let hints = report["mismatch"]["hints"].as_array().unwrap();
    hints.iter().map(|hint| hint.as_str().unwrap()).collect()
}

#[test]
fn every_setting_that_is_offered_moves_the_first_difference_later() {
    let folder = Folder::new();
    let mut offered = 0;
    // In each, some other setting gives the same number of cycles.
    for actual in [
        "pe.pipeline_cycles=1",
        "controller.f.before_cycles=1",
        "controller.f.before_cycles=2",
        "controller.g.after_cycles=1",
        "controller.f.after_cycles=[0,0,8]",
    ] {
        folder.run(&format!("run fig3-p4 --set {actual} --trace d.vcd"));
        folder.write(
            "map.ron",
            r#"(scope: "polarsim", clock: "clk", decoding: "decoding", f: "f", g: "g", stage: "stage")"#,
        );
        let check = "fig3-p4 d.vcd --map map.ron";
        let report = failure(&folder, check);
        let first_difference = |report: &Value| {
            let cycle = report["frames"][0]["timing_error"]["cycle"].as_u64();
            cycle.unwrap_or(u64::MAX)
        };
        for hint in hints(&report)
            .iter()
            .filter(|hint| hint.starts_with("--set"))
        {
            let setting = hint.split('\'').nth(1).unwrap();
            let arguments = format!("check {check} --set '{setting}' --format json");
            let output = folder.command(&arguments).output().unwrap();
            let changed: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert!(
                first_difference(&changed) > first_difference(&report),
                "{actual}: {hint}"
            );
            offered += 1;
        }
    }
    assert!(offered > 0);
}

#[test]
fn a_setting_that_would_break_other_frames_says_so() {
    let folder = small(&[("run", "0110111011000")], "");
    let report = failure(&folder, "c.ron d.vcd --map map.ron");
    let offers = hints(&report)
        .into_iter()
        .filter(|hint| hint.starts_with("--set"));
    let warned: Vec<bool> = offers
        .map(|hint| hint.contains("break the timing of 2 frame(s)"))
        .collect();
    assert!(!warned.is_empty() && !warned.contains(&false), "{report}");

    let alone = failure(&folder, "c.ron d.vcd --map map.ron --frame 2").to_string();
    assert!(
        alone.contains("--set") && !alone.contains("would break"),
        "{alone}"
    );
}

#[test]
fn a_frame_with_another_k_is_pointed_to_configs() {
    // The second frame has one information bit, and SC takes just as long for it.
    let folder = small(
        &[("run", "0110110"), ("valid", "0110010"), ("bit", "0010010")],
        r#"bits: (strobe: "valid", value: "bit", content: Information)"#,
    );
    let report = failure(&folder, "c.ron d.vcd --map map.ron --llr llr.txt");
    assert!(report["data_hint"].as_str().unwrap().contains("`configs`"));

    folder.write("short.ron", r#"(code: (construction: Mask("10")))"#);
    folder.run("check c.ron d.vcd --map map.ron --llr llr.txt --frame-config 2=short.ron");
}

#[test]
fn waits_and_a_clock_enable_are_not_blamed_on_the_config() {
    let folder = Folder::copy_of("tests/streams");
    let map = folder.read("map.ron");
    let plain = map
        .replace("enable:", "// enable:")
        .replace("waiting:", "// waiting:");
    folder.write("plain.ron", plain);

    let waits = failure(&folder, "decoder.ron input-waits.vcd --map plain.ron");
    let text = hints(&waits).concat();
    assert!(
        text.contains("map `waiting`") && !text.contains("frame.start_cycles"),
        "{text}"
    );
    let enabled = failure(&folder, "decoder.ron every-other.vcd --map plain.ron");
    assert!(hints(&enabled)[0].contains("map `enable`"));
}

#[test]
fn a_done_in_the_last_decode_cycle_gets_a_map_that_passes() {
    let folder = small(&[("run", "0")], r#"start: "go", done: "end""#);
    folder.write(
        "d.vcd",
        dump(&[("go", "010000"), ("run", "001100"), ("end", "000100")]),
    );
    let check = "c.ron d.vcd --map map.ron --set frame.start_cycles=1";
    assert!(hints(&failure(&folder, check))[0].contains("`$past(done)`"));
    folder.write(
        "map.ron",
        folder.read("map.ron").replace("\"end\"", "\"$past(end)\""),
    );
    folder.run(&format!("check {check}"));
}

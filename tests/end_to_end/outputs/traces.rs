//! Writing, reading and questioning traces.

use serde_json::Value;

use crate::common::Folder;

const STALLING: &str = "run fig3-ssc --set pe.count=2 --set pe.pipeline_cycles=1 --frames 2";

fn cycles(trace: &str) -> Vec<u64> {
    trace
        .lines()
        .filter_map(|line| {
            serde_json::from_str::<Value>(line)
                .unwrap()
                .get("cycle")?
                .as_u64()
        })
        .collect()
}

#[test]
fn a_stored_trace_converts_to_what_the_run_would_have_written() {
    let folder = Folder::new();
    for extension in ["txt", "csv", "jsonl", "json", "svg", "html", "vcd", "fst"] {
        folder.run(&format!(
            "{STALLING} --trace t.jsonl --trace direct.{extension}"
        ));
        folder.run(&format!("trace t.jsonl -o converted.{extension}"));
        let [direct, converted] = ["direct", "converted"]
            .map(|name| std::fs::read(folder.path(&format!("{name}.{extension}"))).unwrap());
        assert!(direct == converted, "{extension}");
    }
}

#[test]
fn filters_pick_the_same_cycles_on_run_and_on_trace() {
    let folder = Folder::new();
    folder.run("run fig3-p2 --frames 2 --trace t.jsonl");
    for (filter, expected) in [
        ("--cycles 3:4", &[3, 4, 3, 4][..]),
        ("--frame 2 --stage 2", &[1, 2, 9, 10]),
        ("--frame 1 --op g --stage 1:", &[6, 9, 10, 14]),
        ("--stalls", &[]),
    ] {
        folder.run(&format!("run fig3-p2 --frames 2 --trace a.jsonl {filter}"));
        folder.run(&format!("trace t.jsonl -o b.jsonl {filter}"));
        assert_eq!(
            (cycles(&folder.read("a.jsonl")), folder.read("a.jsonl")),
            (expected.into(), folder.read("b.jsonl"))
        );
    }
}

#[test]
fn a_stall_is_explained_and_a_difference_is_found() {
    let folder = Folder::new();
    folder.run(&format!("{STALLING} --trace a.jsonl"));
    folder.run("run fig3-ssc --set pe.count=2 --frames 2 --trace b.jsonl");
    let words = folder.run("trace a.jsonl --explain 3");
    assert!(
        words.contains("waits for the LLRs of f at stage 2 (u0..3), issued in cycle 2")
            && words.contains("pe.pipeline_cycles"),
        "{words}"
    );
    assert!(
        folder
            .run("trace b.jsonl --diff b.jsonl")
            .contains("all 24 cycles")
    );
    assert!(
        folder
            .exits(1, "trace a.jsonl --diff b.jsonl")
            .0
            .contains("after 0 equal cycles, in: accesses")
    );
    folder.refuses("trace a.jsonl --explain 99", &["no such cycle"]);
}

#[test]
fn perfetto_slices_cover_every_cycle_once() {
    let folder = Folder::new();
    let total = folder.json(&format!("{STALLING} --trace t.json"))["cycles"]["decode"]
        .as_u64()
        .unwrap();
    let trace: Value = serde_json::from_str(&folder.read("t.json")).unwrap();
    let slices = trace["traceEvents"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|event| event["ph"] == "X" && event["tid"] != 3);
    let covered: Vec<u64> = slices
        .flat_map(|slice| {
            (0..slice["dur"].as_u64().unwrap()).map(|i| i + slice["ts"].as_u64().unwrap())
        })
        .collect();
    assert_eq!(covered, (1..=2 * total).collect::<Vec<_>>());
}

#[test]
fn a_cut_off_trace_is_reported() {
    let folder = Folder::new();
    folder.run("run fig3-p2 --trace t.jsonl");
    let whole = folder.read("t.jsonl");
    for end in [
        10,
        whole.len() / 2,
        whole.trim_end().rfind('\n').unwrap() + 1,
    ] {
        folder.write("cut.jsonl", &whole[..end]);
        for action in ["-o t.csv", "--explain 1", "--diff t.jsonl"] {
            folder.refuses(
                &format!("trace cut.jsonl {action}"),
                &["cut.jsonl:", "cut off"],
            );
        }
    }
    assert!(!folder.path("t.csv").exists());
}

#[test]
fn piping_into_head_ends_quietly() {
    let folder = Folder::new();
    for command in [
        "run leroux-1024 --schedule --trace t.jsonl",
        "trace t.jsonl",
        "run leroux-1024 --schedule",
    ] {
        let done = folder.shell(&format!("(polarsim {command}; echo $? >&2) | head -1"));
        assert!(
            done.stdout.starts_with(b"cycle") && done.stderr == b"0\n",
            "{command}: {done:?}"
        );
    }
}

#[test]
fn an_explanation_does_not_read_past_its_answer() {
    let folder = Folder::new();
    folder.run("run fig3-p2 --trace t.jsonl");
    folder.write(
        "t.jsonl",
        folder.read("t.jsonl").replace("\"cycle\":9,", "damage"),
    );
    assert!(folder.run("trace t.jsonl --explain 8").contains("cycle 8"));
    folder.refuses("trace t.jsonl --explain 17", &["cycles 1 to 16"]);
    folder.refuses("trace t.jsonl --explain 10", &["t.jsonl:10"]);
}

#[test]
fn what_cannot_be_written_is_refused_before_the_first_frame() {
    let folder = Folder::new();
    for (arguments, part) in [
        ("run nr-sc --frames 200 --trace t.html", "300000 cycles"),
        (
            "run nr-sc --frames 400 --frame 1:99,50:150 --trace t.html",
            "300000 cycles",
        ),
        ("run nr-sc --frames 2 --trace t.svg", "512 cycles"),
        (
            "compare nr-sc nr-sc --set pe.count=1 --set pe.pipeline_cycles=99 --trace t.html",
            "300000 cycles",
        ),
        ("run nr-sc --format svg", "no picture"),
        ("run nr-sc -o result.svg", "no picture"),
    ] {
        let (_, stderr) = folder.exits(2, &format!("-v {arguments}"));
        assert!(
            stderr.contains(part) && !stderr.contains("decoded"),
            "{arguments}: {stderr}"
        );
    }
    folder.run("run nr-sc --frames 200 --frame 1:99,50:140 --cycles 1:3 --trace t.html");
    folder.refuses(
        "check nr-sc none.vcd --map none.ron --format csv",
        &["text or json"],
    );
    folder.refuses(
        "check nr-sc none.vcd --map none.ron --trace t.csv",
        &[".html"],
    );
}

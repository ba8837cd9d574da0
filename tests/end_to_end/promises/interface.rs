//! The main job, and the part of the interface that scripts rely on.

use serde_json::json;

use crate::common::{Folder, column, repository};

#[test]
fn the_csv_trace_is_figure_3_cell_for_cell() {
    let folder = Folder::new();
    let figure = std::fs::read_to_string(repository("tests/data/fig3.csv")).unwrap();
    for (pes, cycles) in [(4, 14), (2, 16), (1, 24)] {
        assert_eq!(
            folder.json(&format!("run fig3-p{pes} --trace t.csv"))["cycles"]["decode"],
            cycles
        );
        let trace = folder.read("t.csv");
        let rows: Vec<Vec<&str>> = trace
            .lines()
            .map(|line| line.split(',').collect())
            .collect();
        let columns = ["cycle", "pe", "stage", "index", "decided_bit"]
            .map(|name| rows[0].iter().position(|cell| *cell == name).unwrap());
        let ours: Vec<String> = rows[1..]
            .iter()
            .map(|row| format!("{pes},{}", columns.map(|i| row[i]).join(",")))
            .collect();
        assert_eq!(
            ours,
            figure
                .lines()
                .filter(|line| line.starts_with(&format!("{pes},")))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn the_grid_wraps_to_the_terminal() {
    let grid = String::from_utf8(
        Folder::new()
            .command("run fig3-p1")
            .env("COLUMNS", "40")
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap();
    let rows: Vec<_> = grid
        .lines()
        .filter(|line| line.starts_with("PE0"))
        .collect();
    assert!(rows.iter().all(|row| row.chars().count() <= 40));
    assert_eq!(rows.concat().matches('α').count(), 24);
}

#[test]
fn every_preset_and_the_template_decode_a_clean_frame() {
    let folder = Folder::new();
    folder.run("init");
    folder.refuses("init", &["decoder.ron", "exists"]);
    let presets = column(&folder.json("presets"), "preset");
    assert_eq!(
        presets.len(),
        repository("configs").read_dir().unwrap().count()
    );
    for name in presets
        .iter()
        .map(|name| name.as_str().unwrap())
        .chain(["decoder.ron"])
    {
        let run = folder.json(&format!("run {name} --ebn0 9"));
        assert_eq!(run["frames"][0]["correct"], true, "{name}");
        let report = folder.json(&format!("latency {name}"));
        let is_best_case = run["frames"][0]["passes"] == 1 || report.get("pace").is_some();
        let best_case = report.get("least_cycles").filter(|_| is_best_case);
        assert_eq!(
            run["frames"][0]["cycles"],
            best_case.unwrap_or(&report["cycles"])["decode"]
        );
    }
}

#[test]
fn the_report_has_the_figures_of_leroux() {
    let report = Folder::new().json("latency leroux-32768");
    assert_eq!(
        [
            &report["cycles"]["decode"],
            &report["resources"]["memory_bits"],
            &report["code"]["information_bits"]
        ],
        [69_120, 364_288, 29_492]
    );
    assert_eq!(report["throughput_mbps"].as_f64().unwrap().round(), 28.0);
    // SC computes N·log2 N LLRs, and reads a word in every cycle.
    assert_eq!(report["utilisation"], 32768.0 * 15.0 / 64.0 / 69_120.0);
    assert_eq!(column(&report["accesses"], "reads"), [512, 69_120 - 512]);
}

#[test]
fn edge_cases_decode() {
    let folder = Folder::new();
    let fixed =
        |overflow| format!("llr: Fixed(channel_bits: 4, internal_bits: 4, overflow: {overflow})");
    for (mask, fields, llrs, bits) in [
        ("10", "pe: (count: 1000)", "1 -2", "1"),
        ("00", "scheduler: Ssc", "1 -2", "11"),
        ("1111", "scheduler: FastSsc", "-1 -1 -1 -1", ""),
        ("0000", "llr: Exact", "0 0 0 0", "0000"),
        ("0000", "tie: One", "0 0 0 0", "1111"),
        ("1000", "llr: Exact", "-Inf Inf -Inf Inf", "010"),
        ("1110", &fixed("Saturate"), "-8 -8 -8 -8", "1"),
        ("1110", &fixed("SaturateTwosComplement"), "-8 -8 -8 -8", "1"),
        ("1110", &fixed("Wrap"), "-8 -8 -8 -8", "0"),
    ] {
        folder.write(
            "c.ron",
            format!("(code: (construction: Mask(\"{mask}\")), {fields})"),
        );
        folder.write("llr.txt", llrs);
        assert_eq!(
            folder.json("run c.ron --llr llr.txt --trace t.html --trace t.jsonl --trace t.fst")["frames"]
                [0]["bits"],
            bits,
            "{mask} {fields}"
        );
    }
}

#[test]
fn a_systematic_code_gives_bits_of_the_codeword() {
    let folder = Folder::new();
    folder.write("llr.txt", "-1 -1 -1 -1 -1 -1 -1 -1");
    assert_eq!(
        folder.json("run fig3-p2 --llr llr.txt")["frames"][0]["bits"],
        "0001"
    );
    assert_eq!(
        folder.json("run fig3-p2 --llr llr.txt --set code.systematic=true")["frames"][0]["bits"],
        "1111"
    );
}

#[test]
fn settings_reach_into_variants_and_lists() {
    let folder = Folder::new();
    let cycles =
        |settings: &str| folder.json(&format!("latency {settings}"))["cycles"]["decode"].clone();
    assert_eq!(cycles("nr-sc --set scheduler.leaf_bits=2"), 1568);
    assert_eq!(
        cycles("nr-sc --set pe.count=N/2 --set code.length=2^9"),
        1022
    );
    assert_eq!(cycles("paper-bec --set code.construction.channel.0.0=0"), 0);
    assert_eq!(
        cycles("leroux-1024 --set code.length=2^40 --set pe.count=1"),
        40u64 << 40
    );
    folder.write("c.ron", "#![enable(implicit_some)]\n// pe: (count: 1)\n(name: \"a, pe: (\", /* ) */ code: (construction: Mask(r#\"1100\"#)))");
    assert_eq!(cycles("c.ron --set pe.count=1"), 8);
    assert!(
        folder
            .exits(0, "-v latency fig3-p1")
            .1
            .contains("config resolved")
    );
}

#[test]
fn compare_has_every_format_and_keeps_names_as_text() {
    let folder = Folder::new();
    let designs = &folder.json("compare fig3-p1 --schedulers Sc,Ssc")["designs"];
    assert_eq!(column(designs, "speed_up"), [1.0, 1.2]);
    assert_eq!(column(designs, "critical_path_cycles"), [14, 10]);
    folder.run(r#"compare fig3-p1 --set 'name="=1+<b>|x"' -o t.csv -o t.md -o t.svg"#);
    assert!(folder.read("t.csv").contains("\n'=1+<b>|x,24,"));
    assert!(folder.read("t.md").contains("| =1+&lt;b&gt;\\|x | 24 |"));
    assert!(folder.read("t.svg").contains(">=1+&lt;b&gt;|x<"));
}

#[test]
fn code_shows_the_mask_and_draws_the_tree() {
    let folder = Folder::new();
    let code = folder.json("code fig3-ssc --set pe.count=1 --tree t.dot");
    assert_eq!(
        (&code["mask"], &code["node_count"]),
        (&json!("11101000"), &json!(11))
    );
    let dot = folder.read("t.dot");
    let weights = dot
        .lines()
        .filter(|line| line.contains("->"))
        .map(|line| line.split('"').nth(1).unwrap().parse::<u64>().unwrap());
    assert_eq!(weights.sum::<u64>(), 20);
}

//! `fit` and the drafts of maps, on dumps of the reference RTL, of the model, and of controllers that are written here.

use serde_json::Value;

use crate::common::{Folder, repository};

const CODE: &str = "(code: (length: 128, construction: Nr(k: 64)))";
const LONGER: &str = "--set code.length=512 --set code.construction.k=256";
const MAP: &str = r#"(scope: "polarsim", clock: "clk", decoding: "decoding", f: "f", g: "g", decide: "decide",
    partial_sums: "partial_sums", stage: "stage", bit_index: "bit_index")"#;

/// Has the model's dumps of a design at two lengths.
fn model(fields: &str) -> Folder {
    let folder = Folder::new();
    folder.write("code.ron", CODE);
    folder.write("map.ron", MAP);
    folder.write(
        "own.ron",
        format!("(code: (length: 128, construction: Nr(k: 64)), {fields})"),
    );
    folder.run("run own.ron --frames 2 --trace short.vcd");
    folder.run(&format!("run own.ron {LONGER} --trace long.vcd"));
    folder
}

#[test]
fn a_fit_at_one_length_predicts_another() {
    for fields in [
        "pe: (count: 12, pipeline_cycles: 2), memory: (bypass: false)",
        "pe: (count: 1), controller: (f: (chunk_cycles: 2), decision: WithSiblingG, after_last_bit: Nothing)",
        "pe: (count: 8), scheduler: FastSsc, node_units: (spc: (latency_cycles: 2)), controller: (combine: (chunk_cycles: 1))",
        "pe: (count: 4), scheduler: Precomputation, controller: (store: (chunk_cycles: 1))",
        "pe: (count: 4), scheduler: Custom(skip_leading_frozen: true), controller: (g: (before_cycles: 2))",
        "pe: (count: 4), scheduler: Custom(nodes: [(kind: Rate0), (kind: Rate1, max_size: 4), (kind: Rep, max_size: 4)])",
        "pe: (count: 8, pipeline_cycles: 1), memory: (ports: Single)",
        "pe: (count: 8), controller: (f: (after_cycles: [2, 1, 0]))",
    ] {
        let folder = model(fields);
        for map in ["--map map.ron", "--write-map found.ron"] {
            folder.run(&format!("fit code.ron short.vcd {map} -o fitted.ron"));
            folder.run(&format!("check fitted.ron long.vcd --map map.ron {LONGER}"));
        }
        folder.run("check own.ron short.vcd --map found.ron");
    }
}

#[test]
fn what_is_stated_is_kept_and_what_is_open_is_said() {
    let folder = model("pe: (pipeline_cycles: 2)");
    let code = "code: (length: 128, /* mine */ construction: Nr(k: 64))";
    folder.write(
        "code.ron",
        format!("({code}, clock_mhz: 250.0, memory: (read_latency_cycles: 1))"),
    );
    let fit = folder.json("fit code.ron short.vcd --map map.ron -o fitted.ron");
    let text = folder.read("fitted.ron");
    assert_eq!(fit["config"], text);
    for part in [
        code,
        "clock_mhz: 250.0",
        "memory: (read_latency_cycles: 1)",
        "pipeline_cycles: 1,",
        "pe.count may be anything from 64 up",
    ] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    // A stated value is not mended, though it is wrong.
    folder.exits(
        1,
        "fit code.ron short.vcd --map map.ron --set pe.count=2 -o fitted.ron",
    );
    assert!(folder.read("fitted.ron").contains("count: 2"));
}

#[test]
fn the_rest_is_fitted_around_what_is_not_searched_for() {
    for stated in [
        "memory: (recompute: Top(1))",
        "partial_sums: (overlapped: true), controller: (combine: (chunk_cycles: 1))",
    ] {
        let folder = model(&format!("pe: (count: 4, pipeline_cycles: 1), {stated}"));
        folder.write(
            "code.ron",
            format!("(code: (length: 128, construction: Nr(k: 64)), {stated})"),
        );
        folder.run("fit code.ron short.vcd --map map.ron -o fitted.ron");
        folder.run(&format!("check fitted.ron long.vcd --map map.ron {LONGER}"));
    }
}

#[test]
fn a_total_alone_gives_a_plain_decoder() {
    let folder = model("pe: (count: 4)");
    folder.write("map.ron", r#"(clock: "clk", decoding: "decoding")"#);
    let said = folder.run("fit code.ron short.vcd --map map.ron");
    assert!(
        said.contains("count: 4") && said.contains("one of many configs"),
        "{said}"
    );
}

#[test]
fn the_reference_rtl_is_fitted_without_a_map() {
    let folder = Folder::copy_of("docs/example");
    folder.write(
        "map.ron",
        std::fs::read(repository("tests/rtl/sc_decoder.map.ron")).unwrap(),
    );
    for dump in ["dump.vcd", "dump.fst"] {
        folder.run(&format!("fit code.ron {dump} -o fitted.ron"));
        folder.run(&format!("check fitted.ron {dump} --map map.ron"));
        let cycles = |config: &str| {
            folder.json(&format!(
                "latency {config} --set code=(length:512,construction:Nr(k:256))"
            ))["cycles"]["decode"]
                .as_u64()
                .unwrap()
        };
        assert_eq!(cycles("fitted.ron"), cycles("decoder.ron"));
    }
}

#[test]
fn the_arithmetic_and_the_list_come_of_the_values() {
    let folder = model(
        "pe: (count: 4), llr: Fixed(channel_bits: 5, internal_bits: 5, overflow: Wrap),
        list: (size: 4, sort_cycles: 3, copy_cycles: 2, slots: InPlace)",
    );
    folder.run("vectors own.ron --frames 3 --ebn0 1 --dir vectors");
    folder.run("run own.ron --llr vectors/llr.hex --trace short.vcd");
    let more = r#"sort: "sort", copy: "copy", values: [(of: Metrics, when: "sort", value: "metric$path", lane_bits: 32)], stage"#;
    folder.write(
        "map.ron",
        MAP.replacen("stage", more, 1)
            .replace("when: \"sort\"", "when: \"sort && !$future(sort)\""),
    );
    folder.run("fit code.ron short.vcd --map map.ron --llr vectors/llr.hex --set llr=Fixed(channel_bits:5,internal_bits:5) -o fitted.ron");
    let text = folder.read("fitted.ron");
    for part in [
        "overflow: Wrap",
        "size: 4",
        "sort_cycles: 3",
        "copy_cycles: 2",
        "slots: InPlace",
    ] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    // Without the LLRs, the copies are not explained.
    let (said, _) = folder.exits(1, "fit code.ron short.vcd --map map.ron");
    assert!(
        said.contains("INCOMPLETE") && said.contains("copy_cycles: 2"),
        "{said}"
    );
}

/// A cycle of a controller: its state, and its stage.
type Cycle = (u32, u32);
const IDLE: u32 = 0;
const F: u32 = 5;
const G: u32 = 2;
const DECIDE: u32 = 6;
const SUMS: u32 = 3;

/// SC on two PEs, with a cycle for each decision and for each stage of partial sums but the last bit's.
fn walk(stage: u32, is_last: bool, cycles: &mut Vec<Cycle>) {
    let Some(below) = stage.checked_sub(1) else {
        return cycles.push((DECIDE, 0));
    };
    for (state, is_last) in [(F, false), (G, is_last)] {
        cycles.extend(vec![(state, below); (1usize << below).div_ceil(2)]);
        walk(below, is_last, cycles);
    }
    if !is_last {
        cycles.push((SUMS, 0));
    }
}

/// Two frames, with signals whose names say nothing.
fn controller(stages: u32, coding: fn(u32) -> u32, change: fn(&mut Vec<Cycle>)) -> Folder {
    let mut cycles = Vec::new();
    for _ in 0..2 {
        cycles.extend([(IDLE, 0); 3]);
        walk(stages, true, &mut cycles);
    }
    cycles.extend([(IDLE, 0); 3]);
    change(&mut cycles);
    let mut text = String::from(
        "$timescale 1 ns $end\n$scope module t $end\n$var wire 3 a n1 $end\n$var wire 1 b n2 $end\n$var wire 8 c n3 $end\n\
         $var wire 3 d n4 $end\n$upscope $end\n$enddefinitions $end\n",
    );
    for (cycle, (state, stage)) in cycles.iter().enumerate() {
        let (time, coded, noise) = (10 * cycle, coding(*stage), 7 - cycle % 8);
        text += &format!(
            "#{time}\n1b\nb{state:b} a\nb{coded:b} c\nb{noise:b} d\n#{}\n0b\n",
            time + 5
        );
    }
    let folder = Folder::new();
    folder.write("d.vcd", text);
    folder.write("code.ron", "(code: (length: 32, construction: Nr(k: 16)))");
    folder
}

#[test]
fn each_coding_of_the_stage_is_found_without_names() {
    let codings: [fn(u32) -> u32; 7] = [
        |s| s,
        |s| s + 1,
        |s| 4 - s,
        |s| 5 - s,
        |s| 1 << s,
        |s| 16 >> s,
        |s| (1 << s) - 1,
    ];
    let mut longer = Vec::new();
    walk(8, true, &mut longer);
    for coding in codings {
        let folder = controller(5, coding, |_| {});
        let fit = folder.json("fit code.ron d.vcd -o fitted.ron");
        assert_eq!(fit["check"]["frames"].as_array().map(Vec::len), Some(2));
        let latency = folder.json("latency fitted.ron --set code.length=256");
        assert_eq!(latency["cycles"]["decode"], longer.len(), "{}", fit["map"]);
    }
}

#[test]
fn a_draft_has_what_the_signals_do() {
    let folder = controller(5, |stage| 16 >> stage, |_| {});
    folder.run("signals d.vcd --draft-map draft.ron");
    let draft = folder.read("draft.ron");
    for line in [
        r#" clock: "n2""#,
        r#" f: "n1 == 5""#,
        r#" g: "n1 == 2""#,
        r#" decide: "n1 == 6""#,
        r#" partial_sums: "n1 == 3""#,
        r#" stage: "4 - $index(n3)""#,
    ] {
        assert!(draft.contains(line), "{line}\n{draft}");
    }
}

#[test]
fn the_nearest_shows_the_first_cycle_that_no_rule_explains() {
    // Cycles 1 to 16 are f's, and 17 is the first decision.
    let changes: [fn(&mut Vec<Cycle>); 2] = [
        |cycles| cycles.insert(3 + 16, (DECIDE, 0)),
        |cycles| cycles.insert(3 + 17, (G, 3)),
    ];
    for change in changes {
        let folder = controller(5, |stage| stage, change);
        folder.write(
            "map.ron",
            r#"(clock: "n2", decoding: "n1 != 0", f: "n1 == 5", g: "n1 == 2", decide: "n1 == 6", partial_sums: "n1 == 3", stage: "n3")"#,
        );
        let (json, _) = folder.exits(
            1,
            "fit code.ron d.vcd --map map.ron --frame 1 -o fitted.ron --format json",
        );
        let fit: Value = serde_json::from_str(&json).unwrap();
        assert_eq!(
            fit["check"]["frames"][0]["timing_error"]["cycle"], 18,
            "{json}"
        );
        let text = folder.read("fitted.ron");
        assert!(
            text.contains("NOT exact") && text.contains("count: 2"),
            "{text}"
        );
    }
}

#[test]
fn bad_input_is_refused() {
    let folder = controller(5, |_| 0, |_| {});
    folder.refuses(
        "fit code.ron d.vcd",
        &["d.vcd", "walk a tree", "--draft-map"],
    );
    folder.refuses("fit code.ron d.vcd -o code.ron", &["code.ron", "input"]);
    folder.refuses("fit code.ron missing.vcd", &["missing.vcd"]);
    folder.write("map.ron", r#"(clock: "n2", decoding: "n1 == 7")"#);
    folder.refuses("fit code.ron d.vcd --map map.ron", &["d.vcd", "no frame"]);
    folder.refuses(
        "fit code.ron d.vcd --map map.ron --write-map m.ron",
        &["--write-map"],
    );
}

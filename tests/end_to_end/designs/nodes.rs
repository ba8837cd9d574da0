//! New kinds of node and rules of costs, from the command line.

use serde_json::Value;

use crate::common::{Folder, column};

fn cycles(folder: &Folder, arguments: &str) -> i64 {
    let report = folder.json(&format!("latency {arguments}"));
    report["cycles"]["decode"].as_i64().unwrap()
}

#[test]
fn each_pattern_saves_what_the_finder_says() {
    let folder = Folder::new();
    for design in ["nr-fast-ssc", "nr-pipelined", "nr-fast-scl8"] {
        let report = folder.json(&format!("code {design} --patterns"));
        let patterns = report["patterns"].as_array().unwrap();
        let savings: Vec<_> = patterns
            .iter()
            .map(|entry| entry["cycles_saved"].as_i64())
            .collect();
        assert!(savings.is_sorted_by(|a, b| a >= b), "{design}");

        let is_searchable = |entry: &&Value| entry["information_bits"].as_u64() <= Some(12);
        for entry in patterns.iter().filter(is_searchable).take(3) {
            let added = format!(
                "--set 'scheduler.add_nodes=[(kind: Pattern({}))]'",
                entry["mask"]
            );
            let saved = cycles(&folder, design) - cycles(&folder, &format!("{design} {added}"));
            assert_eq!(entry["cycles_saved"], saved, "{design}");
        }
    }
}

#[test]
fn the_finder_ranks_a_small_tree_as_worked_out_by_hand() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("11101110")), scheduler: Ssc)"#,
    );
    // Each split node takes an f and a g. A pattern takes a scan in place of all those below it.
    let report = folder.json("code c.ron --patterns");
    let patterns = &report["patterns"];
    assert_eq!(column(patterns, "mask"), ["11101110", "1110", "10"]);
    assert_eq!(column(patterns, "cycles_saved"), [9, 6, 2]);
    assert_eq!(column(patterns, "count"), [1, 2, 2]);
}

#[test]
fn a_family_adds_up_the_savings_of_its_codes() {
    let folder = Folder::new();
    let saved_in = |arguments: &str, mask: &Value| {
        let report = folder.json(&format!("code nr-dci --patterns {arguments}"));
        let patterns = report["patterns"].as_array().unwrap();
        let found = patterns.iter().find(|entry| entry["mask"] == *mask);
        found.map_or(0, |entry| entry["cycles_saved"].as_i64().unwrap())
    };
    let family = folder.json("code nr-dci --patterns --vary code.construction.a=40,60");
    let best = &family["patterns"][0];
    let each = [40, 60].map(|a| saved_in(&format!("--set code.construction.a={a}"), &best["mask"]));
    assert_eq!(family["codes"], 2);
    assert_eq!(best["cycles_saved"], each[0] + each[1]);
}

#[test]
fn patterns_are_counted_and_drawn_by_their_names_as_text() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("11101110")),
            scheduler: Custom(base: Ssc, add_nodes: [(kind: Pattern("1110"), name: "<b>\"mine")]))"#,
    );
    let report = folder.json("code c.ron --tree tree.svg --tree tree.dot");
    assert_eq!(column(&report["nodes"], "kind"), ["<b>\"mine", "split"]);
    assert_eq!(column(&report["nodes"], "count"), [2, 1]);
    assert!(folder.read("tree.svg").contains("&lt;b&gt;"));
    assert!(folder.read("tree.dot").contains(r#"\"mine 4"#));
}

#[test]
fn a_pattern_with_too_many_codewords_is_refused_with_the_limit() {
    let added = r#"--set 'scheduler.add_nodes=[(kind: Pattern("1110000000000000"))]'"#;
    let (_, error) = Folder::new().exits(2, &format!("latency nr-fast-ssc {added}"));
    assert!(error.contains("the limit is 4096"), "{error}");
}

#[test]
fn nodes_that_lose_the_rules_of_the_base_get_a_warning() {
    let folder = Folder::new();
    for (fields, is_warned) in [
        ("nodes: [(kind: Type5)]", true),
        ("add_nodes: [(kind: Type5)]", false),
        ("nodes: [(kind: Type5)], add_nodes: [(kind: Rate0)]", false),
    ] {
        let arguments = format!("latency nr-sc --set 'scheduler=Custom(base: FastSsc, {fields})'");
        let (_, warnings) = folder.exits(0, &arguments);
        assert_eq!(
            warnings.contains("write add_nodes"),
            is_warned,
            "{warnings}"
        );
    }
}

#[test]
fn a_rule_that_is_not_written_cannot_be_set_in_part() {
    let (_, error) = Folder::new().exits(2, "latency nr-sc --set controller.rules.0.op=F");
    assert!(error.contains("set controller.rules as a whole"), "{error}");
}

#[test]
fn a_sum_that_saturates_can_decide_the_other_bit() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("1110")), scheduler: FastSsc,
            llr: Fixed(channel_bits: 4, internal_bits: 4))"#,
    );
    // The halves fold to 8 and −14, which saturate at 7 and −7.
    folder.write("llr.txt", "4 -7 4 -7");
    for (option, bit) in [("", "1"), ("--set llr.node_sum_bits=4", "0")] {
        let run = folder.json(&format!("run c.ron --llr llr.txt {option}"));
        assert_eq!(run["frames"][0]["bits"], bit);
    }
    let (_, error) = folder.exits(
        2,
        "latency c.ron --set llr.node_sum_bits=4 --set scheduler=Ssc",
    );
    assert!(error.contains("no effect"), "{error}");
}

#[test]
fn a_trace_names_the_rule_that_has_charged_a_cycle() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("00")),
            controller: (rules: [(name: "turn", op: G, before_cycles: 1)]))"#,
    );
    folder.run("run c.ron --trace trace.jsonl");
    let mut rules = Vec::new();
    for line in folder.read("trace.jsonl").lines() {
        let record: Value = serde_json::from_str(line).unwrap();
        if record["type"] == "cycle" {
            rules.push(record["rule"].as_str().map(String::from));
        }
    }
    assert_eq!(rules, [None, Some("turn".into()), Some("turn".into())]);
}

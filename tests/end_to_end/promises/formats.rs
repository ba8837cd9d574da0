//! A sample of each version of each stored format. The samples are never regenerated: a later
//! polarsim must open them as they are.

use serde_json::Value;

use crate::common::{Folder, column, repository};

const BER: &str = "ber config.ron --ebn0 0,3 --max-frames 5000 --min-errors 20";

/// Whether `new` has all that `old` has.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => {
            old.iter().all(|(key, old)| keeps(&new[key], old))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn version_1_opens_whole() {
    let folder = Folder::copy_of("tests/formats/v1");
    let stored = |name| serde_json::from_str::<Value>(&folder.read(name)).unwrap();
    // The sample has one wrong result: a write went to word 2 of bank llr0, though its LLR lies in
    // word 3, of bank llr1, and was read from there.
    let mut corrected = stored("run.json");
    corrected["accesses"][2]["writes"] = 5.into();
    corrected["accesses"][3]["writes"] = 4.into();
    assert!(keeps(&folder.json("run config.ron --frames 2"), &corrected));

    folder.run("trace trace.jsonl -o again.jsonl");
    let lines = |name| {
        Value::Array(
            folder
                .read(name)
                .lines()
                .map(|line| serde_json::from_str(line).unwrap())
                .collect(),
        )
    };
    assert!(keeps(&lines("again.jsonl"), &lines("trace.jsonl")));

    assert!(keeps(
        &folder.json("merge sweep.json"),
        &stored("sweep.json")
    ));
    assert!(keeps(&folder.json("merge ber.json"), &stored("ber.json")));
    // A seed keeps its frames, or an old checkpoint could not be resumed.
    assert!(keeps(&folder.json(BER), &stored("ber.json")));
    assert!(keeps(
        &folder.json(&format!("{BER} --checkpoint ber.json"))["points"],
        &folder.json(BER)["points"]
    ));

    assert_eq!(
        column(
            &folder.json("run config.ron --llr llr.hex")["frames"],
            "bits"
        ),
        column(&stored("run.json")["frames"], "bits")
    );
    let example = repository("docs/example").display().to_string();
    assert_eq!(
        folder.json(&format!(
            "check '{example}/decoder.ron' '{example}/dump.vcd' --map map.ron --llr '{example}/llr.hex'"
        ))["data"],
        "pass"
    );
}

#[test]
fn a_map_with_values_and_configs_opens() {
    let folder = Folder::copy_of("docs/example");
    let map = repository("tests/formats/v1-values/map.ron");
    let report = folder.json(&format!(
        "check decoder.ron dump.vcd --map '{}'",
        map.display()
    ));
    // Each of two frames has 24 results and 8 bits.
    assert_eq!(report["values_checked"], 64);
    assert_eq!(column(&report["frames"], "config"), ["decoder", "second"]);
}

#[test]
fn a_later_version_asks_for_an_upgrade() {
    let folder = Folder::copy_of("tests/formats/v1");
    for (name, old, command) in [
        ("trace.jsonl", "\"version\":1", "trace trace.jsonl"),
        ("ber.json", "\"version\": 1", "merge ber.json"),
        ("llr.hex", "\"version\":1", "run config.ron --llr llr.hex"),
        (
            "map.ron",
            "version: 1",
            "check config.ron none.vcd --map map.ron",
        ),
    ] {
        folder.write(
            name,
            folder.read(name).replacen(old, &old.replace('1', "99"), 1),
        );
        folder.refuses(command, &[name, "upgrade"]);
    }
}

/// Lists added keys to version 1, and changed none.
#[test]
fn version_1_with_a_list_opens_whole() {
    let folder = Folder::copy_of("tests/formats/v1-list");
    let stored = |name| serde_json::from_str::<Value>(&folder.read(name)).unwrap();
    assert!(keeps(
        &folder.json("run config.ron --frames 2"),
        &stored("run.json")
    ));
    assert!(keeps(&folder.json(BER), &stored("ber.json")));
    assert!(keeps(&folder.json("merge ber.json"), &stored("ber.json")));
    assert!(keeps(
        &folder.json("merge sweep.json"),
        &stored("sweep.json")
    ));

    folder.run("run config.ron --trace again.jsonl --trace dump.vcd");
    folder.run("trace trace.jsonl --diff again.jsonl");
    folder.run("check config.ron dump.vcd --map map.ron --llr llr.hex");
}

/// So did frames in flight, recomputed stages and the partial-sum memory.
#[test]
fn version_1_with_frames_in_flight_opens_whole() {
    let folder = Folder::copy_of("tests/formats/v1-flight");
    let stored = serde_json::from_str::<Value>(&folder.read("run.json")).unwrap();
    let run = folder.json("run config.ron --frames 2 --trace again.jsonl --trace dump.vcd");
    assert!(keeps(&run, &stored));
    folder.run("trace trace.jsonl --diff again.jsonl");
    folder.run("check config.ron dump.vcd --map map.ron");
}

/// And the way of the sent word through a list.
#[test]
fn version_1_with_the_sent_word_opens_whole() {
    let folder = Folder::copy_of("tests/formats/v1-sent");
    folder.run("trace trace.jsonl -o again.jsonl");
    let stored = folder.read("trace.jsonl");
    assert!(stored.contains(r#""sent":{"slot":1}"#) && stored.contains(r#""sent":"lost""#));
    for (again, stored) in folder.read("again.jsonl").lines().zip(stored.lines()) {
        let [again, stored] = [again, stored].map(|line| serde_json::from_str(line).unwrap());
        assert!(keeps(&again, &stored));
    }
}

/// And patterns, rules of costs, and stages on demand and in flip-flops.
#[test]
fn version_1_with_patterns_and_rules_opens_whole() {
    let folder = Folder::copy_of("tests/formats/v1-rules");
    let stored = serde_json::from_str::<Value>(&folder.read("run.json")).unwrap();
    let run = folder.json("run config.ron --trace again.jsonl");
    assert!(keeps(&run, &stored));
    folder.run("trace trace.jsonl --diff again.jsonl");
    folder.run("trace trace.jsonl -o copy.jsonl");
    assert!(folder.read("copy.jsonl").contains(r#""rule":"turn""#));
}
